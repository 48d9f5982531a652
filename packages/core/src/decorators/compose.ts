import { decoratorWrapper } from '../metadata/call-stack.js';
import type { ClassOrMethodAnnotation, Method } from './decorator-types.js';

type Decorator = (target: unknown, keyOrContext: unknown, descriptor: unknown) => unknown;

/** Combines decorators, as if they were written one above the other. Each may replace its target. */
export function composeDecorators(...decorators: readonly Method[]): ClassOrMethodAnnotation {
  return decoratorWrapper((target: unknown, keyOrContext?: unknown, descriptor?: unknown): unknown => {
    // A legacy decorator replaces a method through its descriptor. Any other returns the new class or method.
    const isLegacyMethod = typeof descriptor === 'object';
    let replacement: unknown;
    for (const decorator of decorators.toReversed() as Decorator[]) {
      const result = isLegacyMethod
        ? decorator(target, keyOrContext, replacement ?? descriptor)
        : decorator(replacement ?? target, keyOrContext, descriptor);
      replacement = result ?? replacement;
    }
    return replacement;
  });
}

import type { AnyDecorator } from '../metadata/decorator.js';
import type { ClassOrMethodAnnotation, Method } from './decorator-types.js';

/** Makes one decorator of several, as if they were written one above the other. */
export function composeDecorators(...decorators: readonly Method[]): ClassOrMethodAnnotation {
  // The name marks this frame as a helper's, so that a class's position is where the result is used.
  return function decorate(target: unknown, keyOrContext?: unknown, detail?: unknown) {
    for (const decorator of decorators.toReversed()) (decorator as AnyDecorator)(target, keyOrContext, detail);
  };
}

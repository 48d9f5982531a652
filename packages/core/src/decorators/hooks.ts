import { UsageError } from '../support/errors/vernal-error.js';
import {
  defineDecorator,
  isClassDecoratorCall,
  withOptionalParentheses,
} from '../definitions/declarations/decorator.js';
import { markDiscoverable } from '../definitions/declarations/discoverable.js';
import { requireBean } from '../definitions/declarations/requires-bean.js';
import type { ClassOrMethodAnnotation, MethodAnnotation } from './decorator-types.js';

function hook(name: string, kind: 'init' | 'destroy'): unknown {
  return withOptionalParentheses(() =>
    defineDecorator(name, ['method'], (site, decorator) => {
      const { declaration } = site;
      if (declaration.isStatic) throw new UsageError(`@${name} cannot be on the static ${String(declaration.name)}.`);
      declaration.hook = kind;
      requireBean(site, name, decorator);
    }),
  );
}

/** Runs a method, sync or async, once the bean has its dependencies. Beans that need this one wait for it. */
export const PostConstruct = hook('PostConstruct', 'init') as MethodAnnotation & (() => MethodAnnotation);

/** Runs a method, sync or async, when the bean is destroyed: after its dependents and before its dependencies. */
export const PreDestroy = hook('PreDestroy', 'destroy') as MethodAnnotation & (() => MethodAnnotation);

/** A bean that `@Lifecycle` starts once every bean is ready, and stops before any is destroyed. */
export interface Lifecycle {
  /** Starts the bean's work. A promise is awaited. */
  start(): unknown;
  /** Ends the bean's work. A promise is awaited, up to the phase's deadline. */
  stop(): unknown;
}

/** Makes the container call `start()` and `stop()`. Low phases start first and stop last. The default phase is 0. */
export const Lifecycle = withOptionalParentheses(
  ({ phase = 0 }: { phase?: number } = {}) =>
    defineDecorator('Lifecycle', ['class', 'method'], (site, decorator) => {
      site.declaration.phase = phase;
      if (site.kind === 'class') markDiscoverable(site, decorator);
    }),
  isClassDecoratorCall,
) as ClassOrMethodAnnotation<Lifecycle> & ((options?: { phase?: number }) => ClassOrMethodAnnotation<Lifecycle>);

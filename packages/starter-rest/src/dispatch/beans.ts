import type { ApplicationContext, BeanDefinition } from '@vernal/boot';
import type { MaybePromise } from './maybe-promise.js';

/** Gives the instance of a bean that serves the current request. */
export type BeanSupplier<T> = () => MaybePromise<T>;

/** A bean whose methods are called by name. */
export type Methods = Record<string | symbol, (...args: unknown[]) => unknown>;

/** A supplier that keeps a singleton after its first use, and looks a bean of any other scope up each time. */
export function supplierOf<T>(context: ApplicationContext, definition: BeanDefinition): BeanSupplier<T> {
  const lookUp = (): Promise<T> => context.getBeanAsync<T>(definition);
  if (definition.scope !== 'singleton') return lookUp;
  let singleton: T | undefined;
  return () => singleton ?? lookUp().then((bean) => (singleton = bean));
}

import { type AnnotationUse, type ApplicationContext, type BeanDefinition, UsageError } from '@vernal/boot';
import type { MaybePromise } from './maybe-promise.js';

/** Gives the instance of a bean that serves the current request. */
export type BeanSupplier<T> = () => MaybePromise<T>;

/** A bean whose methods are called by name. A test's override may lack some. */
export type Methods = Partial<Record<string | symbol, (...args: unknown[]) => unknown>>;

/** Calls the method that an annotation is written on. */
export function callMethod(bean: Methods, { definition, method }: AnnotationUse, ...args: unknown[]): unknown {
  const implementation = bean[method!];
  if (typeof implementation !== 'function')
    throw new UsageError(`${definition.label} has no method ${String(method)}.`);
  return implementation.apply(bean, args);
}

/** A supplier that keeps a singleton after its first use, and looks a bean of any other scope up each time. */
export function supplierOf<T>(context: ApplicationContext, definition: BeanDefinition): BeanSupplier<T> {
  const lookUp = (): Promise<T> => context.getBeanAsync<T>(definition);
  if (definition.scope !== 'singleton') return lookUp;
  let singleton: T | undefined;
  return () => singleton ?? lookUp().then((bean) => (singleton = bean));
}

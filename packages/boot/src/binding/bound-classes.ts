import type { ApplicationContext, BeanDefinition, Class } from '@vernal/core';
import { declarationOf } from '@vernal/core/internal';

/** A class that `@ConfigurationProperties` binds. */
export interface BoundClass {
  readonly type: Class;
  readonly prefix: string;
  /** Whether a key that matches no field is an error. */
  readonly strict: boolean;
}

/** Keys the `BoundClass` among the annotations of a class. */
export const BOUND = Symbol('bound');

/** How a class is bound, if it is marked `@ConfigurationProperties`. */
export function boundClassOf(type: unknown): BoundClass | undefined {
  if (typeof type !== 'function') return undefined;
  return declarationOf(type as Class)?.annotations?.get(BOUND) as BoundClass | undefined;
}

/** The bound classes among these definitions, each once. */
export function boundClassesIn(definitions: Iterable<BeanDefinition>): BoundClass[] {
  return [...new Set([...definitions].flatMap(({ type }) => boundClassOf(type) ?? []))];
}

/** The `@ConfigurationProperties` classes of a context whose conditions are settled, in registration order. */
export function boundClassesOf(context: ApplicationContext): BoundClass[] {
  return boundClassesIn(context.beanFactory.getBeanDefinitions());
}

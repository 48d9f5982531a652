import type { ApplicationContext, BeanDefinition, Class } from '@vernal/core';
import { declarationOf } from '@vernal/core/internal';

/** A class that `@ConfigurationProperties` binds. */
export interface BoundClass {
  readonly type: Class;
  /** What its keys start with, such as `mail`. */
  readonly prefix: string;
  /** Whether a key that matches no field is an error. */
  readonly strict: boolean;
}

/** The annotation key under which a class's `BoundClass` is stored. */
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

/**
 * The `@ConfigurationProperties` classes of a context whose conditions have been evaluated, in registration order.
 * `includeSwitchedOff` adds those that conditions and profiles disabled.
 */
export function boundClassesOf({ beanFactory }: ApplicationContext, { includeSwitchedOff = false } = {}): BoundClass[] {
  const switchedOff = includeSwitchedOff ? beanFactory.switchedOffDefinitions : [];
  return boundClassesIn([...beanFactory.getBeanDefinitions(), ...switchedOff]);
}

import type { ApplicationContext, BeanDefinition, Class } from '@vernal/core';
import { builtClassOf, declarationOf } from '@vernal/core/internal';
import type { StandardSchema } from './schema/standard-schema.js';

/** A class that `@ConfigurationProperties` binds. */
export interface BoundClass {
  readonly type: Class;
  /** What its keys start with, such as `mail`. */
  readonly prefix: string;
  /** Whether a key that matches no field is an error. */
  readonly strict: boolean;
  /** The schema that validates it, if it has one. */
  readonly schema?: StandardSchema | undefined;
}

/** The annotation key under which a class's `BoundClass` is stored. */
export const BOUND = Symbol('bound');

const subclasses = new WeakMap<Class, BoundClass>();

/** How a class is bound, if it or a superclass is marked `@ConfigurationProperties`. */
export function boundClassOf(type: unknown): BoundClass | undefined {
  if (typeof type !== 'function') return undefined;
  const own = (declarationOf(type as Class)?.annotations?.get(BOUND) ?? subclasses.get(type as Class)) as BoundClass;
  if (own) return own;
  const inherited = boundClassOf(Object.getPrototypeOf(type));
  if (inherited) subclasses.set(type as Class, { ...inherited, type: type as Class });
  return subclasses.get(type as Class);
}

/** The bound classes among these definitions, each once. */
export function boundClassesIn(definitions: Iterable<BeanDefinition>): BoundClass[] {
  // A bean that is built by its constructor is not bound, even if its superclass is.
  const candidates = [...definitions].filter((definition) => !builtClassOf(definition));
  return [...new Set(candidates.flatMap(({ type }) => boundClassOf(type) ?? []))];
}

/**
 * The `@ConfigurationProperties` classes of a context whose conditions have been evaluated, in registration order.
 * `includeSwitchedOff` adds those that conditions and profiles disabled.
 */
export function boundClassesOf({ beanFactory }: ApplicationContext, { includeSwitchedOff = false } = {}): BoundClass[] {
  const switchedOff = includeSwitchedOff ? beanFactory.switchedOffDefinitions : [];
  return boundClassesIn([...beanFactory.getBeanDefinitions(), ...switchedOff]);
}

import { UsageError } from './errors/vernal-error.js';

/** A class, abstract or not, whose instances are of type `T`. */
export type Class<T = unknown> = abstract new (...args: never[]) => T;

declare const carries: unique symbol;

/** Identifies an interface or a plain value, which have no identity at run time. Made by {@link token}. */
export class InjectionToken<T = unknown> {
  declare readonly [carries]?: () => T;

  constructor(readonly description: string) {}

  toString(): string {
    return this.description;
  }
}

/** Identifies a bean: a class, which also matches its subclasses, or an {@link InjectionToken}. */
export type Token<T = unknown> = Class<T> | InjectionToken<T>;

/** Makes a typed token for an interface or a plain value. The description is used in messages, not for identity. */
export function token<T>(description: string): InjectionToken<T> {
  return new InjectionToken<T>(description);
}

/** Whether a value is a class or an {@link InjectionToken}. */
export function isToken(value: unknown): value is Token {
  return typeof value === 'function' || value instanceof InjectionToken;
}

/** Throws for a key that is neither a token nor a name. The types forbid that, but an import cycle can cause it. */
export function checkKey(key: unknown): void {
  if (typeof key === 'string' || isToken(key)) return;
  const given =
    key === undefined
      ? 'undefined, which usually means an import cycle between files'
      : `a value of type ${typeof key}`;
  throw new UsageError(`A bean is known by a class, a token or a name, but the context was given ${given}.`);
}

/** How messages refer to a token or a bean name. */
export function describeToken(key: Token | string | symbol): string {
  if (typeof key !== 'function') return typeof key === 'string' ? `"${key}"` : String(key);
  const name: unknown = Reflect.get(key, 'name');
  return (typeof name === 'string' && name) || 'anonymous class';
}

/** Whether a function was written with `class`, unlike Node's `EventEmitter` or a built-in. */
export function isClassSyntax(type: object): boolean {
  return /^class\b/.test(Function.prototype.toString.call(type));
}

/**
 * `type.prototype`. V8 gives each class a shape of its own, so a plain property read that sees every class of an
 * application misses its inline cache each time. `Reflect.get` has no such cache, and is several times faster there.
 */
export function prototypeOf(type: Class): object | undefined {
  return Reflect.get(type, 'prototype') as object | undefined;
}

/** The class that a class extends. */
export function superclassOf(type: Class): Class | undefined {
  const parent = Object.getPrototypeOf(type) as Class | null;
  return parent?.prototype === undefined ? undefined : parent;
}

/** A class and those it extends, nearest first. */
export function lineageOf(type: Class): Class[] {
  const lineage = [type];
  for (let each = superclassOf(type); each; each = superclassOf(each)) lineage.push(each);
  return lineage;
}

/** The class of a bean, or `undefined` for a primitive or an object without one. */
export function classOf(bean: unknown): Class | undefined {
  if (typeof bean !== 'object' || bean === null) return undefined;
  const prototype = Object.getPrototypeOf(bean) as object | null;
  const type: unknown = prototype && Reflect.get(prototype, 'constructor');
  return typeof type === 'function' ? (type as Class) : undefined;
}

import type { PropertyType, PropertyValue } from '../environment/property-type.js';
import type { Token } from '../support/token.js';

/** What a {@link DependencyForm} asks for. */
export type DependencyRequest =
  | { readonly kind: 'all'; readonly key: Token | string | symbol }
  | { readonly kind: 'named'; readonly token: Token; readonly name: string }
  | { readonly kind: 'optional' | 'provider'; readonly of: DependencySpec }
  | { readonly kind: 'lazy'; readonly of: () => DependencySpec }
  | { readonly kind: 'value'; readonly expression: string; readonly type: PropertyType | undefined };

declare const gives: unique symbol;

/** A dependency other than a bare token, which gives a `T`. */
export class DependencyForm<T = unknown> {
  declare readonly [gives]: () => T;
  /** @internal */
  readonly request: DependencyRequest;

  /** @internal */
  constructor(request: DependencyRequest) {
    this.request = request;
  }
}

/** What can be injected: a token, or one of `all`, `optional`, `named`, `provider`, `lazy` and `value`. */
export type Dependency<T = unknown> = Token<T> | DependencyForm<T>;

/** A dependency in any accepted form: also a bean's name, or one of tsyringe's string or symbol tokens. */
export type DependencySpec = Dependency | string | symbol;

/** The value that a dependency gives. */
export type Resolved<D> = D extends DependencyForm<infer T> ? T : D extends Token<infer T> ? T : never;

/** The arguments that an `inject` list gives. */
export type ResolvedAll<D extends readonly Dependency[]> = { -readonly [K in keyof D]: Resolved<D[K]> };

/** Every bean of a token, sorted by order. It may be empty, and never includes the bean that it is injected into. */
export function all<T>(token: Token<T>): DependencyForm<T[]> {
  return new DependencyForm({ kind: 'all', key: token });
}

/** The dependency, or `undefined` where nothing provides it. An ambiguous one is still an error. */
export function optional<T>(dependency: Dependency<T>): DependencyForm<T | undefined> {
  return new DependencyForm({ kind: 'optional', of: dependency });
}

/** The bean of a token that has this name. */
export function named<T>(token: Token<T>, name: string): DependencyForm<T> {
  return new DependencyForm({ kind: 'named', token, name });
}

/** A function that looks the dependency up on each call: a new prototype, or the current request's bean. */
export function provider<T>(dependency: Dependency<T>): DependencyForm<() => T> {
  return new DependencyForm({ kind: 'provider', of: dependency });
}

/** A proxy that resolves the dependency on first use. It breaks a cycle between beans, and between their files. */
export function lazy<T>(dependency: () => Dependency<T>): DependencyForm<T> {
  return new DependencyForm({ kind: 'lazy', of: dependency });
}

/** A setting, written `${key}` or `${key:default}`, as text. */
export function value(expression: string): DependencyForm<string>;
/** A setting, converted to a type. */
export function value<P extends PropertyType>(expression: string, type: P): DependencyForm<PropertyValue<P>>;
export function value(expression: string, type?: PropertyType): DependencyForm {
  return new DependencyForm({ kind: 'value', expression, type });
}

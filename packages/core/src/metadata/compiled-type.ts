import { messageOf } from '../support/errors/vernal-error.js';
import { type Class, InjectionToken, type Token } from '../support/token.js';

/** A class or an interface that `@vernal/compiler` could not write as a plain reference to a class. */
export interface NamedType {
  readonly kind: 'named';
  readonly name: string;
  /** Identifies an interface. It counts only if the value is no class or token. */
  readonly id?: string;
  /** What has the type's name at run time or, with `path`, the module that exports that. */
  value?: unknown;
  readonly path?: readonly string[];
  /** Loads that module. It is removed once it has. */
  load?: (() => Promise<unknown>) | undefined;
  /** Why the module did not load. */
  failure?: string;
}

/** A type as `@vernal/compiler` writes it into a class. */
export type CompiledType =
  | Class
  | NamedType
  | { readonly kind: 'array' | 'optional' | 'provider' | 'promise' | 'record'; readonly of: CompiledType }
  | { readonly kind: 'primitive'; readonly name: 'string' | 'number' | 'boolean' | 'bigint' | 'symbol' }
  | { readonly kind: 'literals'; readonly values: readonly (string | number)[] }
  | { readonly kind: 'unknown'; readonly reason: string };

/** The token of an interface that has none declared beside it. */
export class InterfaceToken extends InjectionToken {}

/** The constructors that `emitDecoratorMetadata` writes for primitives. */
export const PRIMITIVES = { string: String, number: Number, boolean: Boolean, bigint: BigInt, symbol: Symbol };

const interfaceTokens = new Map<string, InterfaceToken>();

/** Tells a compiled type from an emitted one. A class can be taken as either. */
export function isCompiledType(type: unknown): type is Exclude<CompiledType, Class> {
  return typeof type === 'object' && type !== null && 'kind' in type && !(type instanceof InjectionToken);
}

/** The token that a class or an interface stands for, or else the reason why the type has none. */
export function tokenOfType(type: CompiledType): Token | string {
  if (typeof type === 'function') return type;
  if (type.kind === 'unknown') return type.reason;
  if (type.kind !== 'named') return 'it is not a class or an interface';
  const { name, id, load, failure } = type;
  if (load ?? failure) return `the module that declares ${name} ${failure ?? 'has not been loaded'}`;
  const value = valueOf(type);
  if (value instanceof InjectionToken || (id === undefined ? typeof value === 'function' : isConstructor(value))) {
    return value as Token;
  }
  if (id === undefined) return `${name} has no declaration to read, and is no class at run time`;
  if (!interfaceTokens.has(id)) interfaceTokens.set(id, new InterfaceToken(name));
  return interfaceTokens.get(id)!;
}

/** The type inside any arrays, promises and the like. */
export function innermostOf(type: CompiledType): CompiledType {
  return typeof type === 'object' && 'of' in type ? innermostOf(type.of) : type;
}

/** Whether a type names something in a module that has not been loaded for it. */
export function needsLoading(type: CompiledType): boolean {
  const inner = innermostOf(type);
  return typeof inner === 'object' && inner.kind === 'named' && inner.load !== undefined;
}

/** Loads the modules that these types name, in order. A failure is reported where the type is used. */
export async function loadTypes(types: readonly CompiledType[]): Promise<void> {
  for (const type of types) {
    if (!needsLoading(type)) continue;
    const named = innermostOf(type) as NamedType;
    try {
      named.value = await named.load!();
    } catch (error) {
      named.failure = `failed to load: ${messageOf(error).trimEnd().replace(/\.$/, '')}`;
    }
    named.load = undefined;
  }
}

/** `import()` puts a CommonJS package's exports under `default`, and `require` gives them with no `default`. */
function valueOf({ value, path }: NamedType): unknown {
  if (!path) return value;
  const follow = (start: unknown, names: readonly string[]): unknown =>
    names.reduce((owner, name) => (Object(owner) as Record<string, unknown>)[name], start);
  const spellings = [path, ['default', ...path], ...(path[0] === 'default' ? [path.slice(1)] : [])];
  for (const spelling of spellings) {
    const found = follow(value, spelling);
    if (typeof found === 'function' || found instanceof InjectionToken) return found;
  }
  return undefined;
}

/** A decorator may share its name with an interface, as `Lifecycle` does, and is a function too. */
function isConstructor(value: unknown): boolean {
  if (typeof value !== 'function' || value.prototype === undefined) return false;
  const isReadOnly = Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
  return isReadOnly || Reflect.ownKeys(value.prototype as object).length > 1;
}

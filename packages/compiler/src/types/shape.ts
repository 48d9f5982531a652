import type { Declared, Route } from './symbols.js';

/** How the file that is being compiled can reach a class, or a value that shares a type's name. */
export interface ValueReference {
  /** The names that stand for it there, such as `['mail', 'Sender']`, unless they are imported with `type`. */
  readonly path?: readonly string[] | undefined;
  /** The import that gives it, where another file declares it. */
  readonly route?: Route | undefined;
}

/** A class, an interface, or an alias that stands for no other named type. */
export interface NamedShape {
  readonly kind: 'named';
  readonly name: string;
  /** Identifies the type where its value is no class or token, or where it has none. */
  readonly id?: string | undefined;
  readonly value?: ValueReference | undefined;
  /** Where to read what it extends and implements. */
  readonly declared?: Declared;
  /** The import that led into the compiled code which declares it. */
  readonly entry?: Route | undefined;
}

/** What a written type means for wiring and for settings. */
export type Shape =
  | NamedShape
  | { readonly kind: 'array' | 'optional' | 'provider' | 'promise' | 'record'; readonly of: Shape }
  | { readonly kind: 'primitive'; readonly name: 'string' | 'number' | 'boolean' | 'bigint' | 'symbol' }
  | { readonly kind: 'literals'; readonly values: readonly (string | number)[] }
  /** `reason` completes "The type is unknown: ...". */
  | { readonly kind: 'unknown'; readonly reason: string };

/** A type that names no bean and no kind of setting. */
export function unknown(reason: string): Shape {
  return { kind: 'unknown', reason };
}

/** The shape of a union, from those of its members other than `null` and `undefined`. */
export function unionOf(members: readonly Shape[], text: string): Shape {
  if (members.length === 1) return members[0]!;
  if (members.length > 0 && members.every((each) => each.kind === 'literals')) {
    return { kind: 'literals', values: members.flatMap(({ values }) => values) };
  }
  const [name, ...others] = new Set(members.map(primitiveOf));
  return name && others.length === 0 ? { kind: 'primitive', name } : unknown(`${text} is a union`);
}

/** The primitive that every value of a type is, if there is one. */
export function primitiveOf(shape: Shape): Extract<Shape, { kind: 'primitive' }>['name'] | undefined {
  if (shape.kind === 'primitive') return shape.name;
  if (shape.kind !== 'literals') return undefined;
  return (['string', 'number'] as const).find((name) => shape.values.every((value) => typeof value === name));
}

/** Whether a shape says more than the name of an alias for it would. `() => Date` does not: no bean is a date. */
export function isDescriptive(shape: Shape): boolean {
  if (shape.kind === 'provider') return isOfBeans(shape.of);
  if (shape.kind === 'record') return shape.of.kind !== 'unknown';
  return 'of' in shape ? isDescriptive(shape.of) : shape.kind !== 'unknown';
}

function isOfBeans(shape: Shape): boolean {
  if (shape.kind === 'array' || shape.kind === 'optional') return isOfBeans(shape.of);
  return shape.kind === 'named' && shape.value?.path?.[0] !== 'globalThis';
}

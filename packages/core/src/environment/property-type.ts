import { UsageError } from '../support/errors/vernal-error.js';
import { oneOf, scalars, type Converter } from './types/converters.js';
import { type CompiledType, isCompiledType, PRIMITIVES, tokenOfType } from '../metadata/compiled-type.js';
import type { Class } from '../support/token.js';

/** The type of a list, made by `listOf`. */
export interface ListType<T = unknown> {
  readonly kind: 'list';
  readonly item: PropertyType;
  /** Carries the type of the result. It is never set. */
  readonly result?: T;
}

/** The type of a record, made by `mapOf`. */
export interface MapType<T = unknown> {
  readonly kind: 'map';
  readonly item: PropertyType;
  /** Carries the type of the result. It is never set. */
  readonly result?: T;
}

/**
 * What a setting can be read as: `String`, `Number`, `BigInt`, `Boolean`, `URL`, `Duration`, `DataSize`, `oneOf(...)`,
 * `listOf(...)`, `mapOf(...)`, a class of nested settings, a `Converter`, or a function from text to a value.
 */
export type PropertyType<T = unknown> =
  Converter<T> | ListType<T> | MapType<T> | ((text: string) => T) | (new (text: string) => T);

/** The value that a property type gives: `string` for `String`, `number[]` for `listOf(Duration)`. */
export type PropertyValue<P> =
  P extends Converter<infer T>
    ? Exclude<T, undefined>
    : P extends ListType<infer T> | MapType<infer T>
      ? T
      : P extends (text: string) => infer T
        ? T
        : P extends new (text: string) => infer T
          ? T
          : never;

/** A list, from indexed keys or from one comma-separated value. It comes whole from the highest source that has it. */
export function listOf<P extends PropertyType>(item: P): ListType<PropertyValue<P>[]> {
  return { kind: 'list', item };
}

/** A record of the keys below a name. Sources are merged entry by entry. */
export function mapOf<P extends PropertyType>(item: P): MapType<Record<string, PropertyValue<P>>> {
  return { kind: 'map', item };
}

/** The property type for an emitted or compiled type, or `undefined` if it is too general, such as `Object`. */
export function propertyTypeOf(emitted: unknown): PropertyType | undefined {
  if (isCompiledType(emitted)) return compiledPropertyTypeOf(emitted);
  if (typeof emitted !== 'function') return undefined;
  if (scalars.has(emitted)) return emitted as PropertyType;
  if (Array.isArray(emitted.prototype)) return listOf(String);
  return isNative(emitted) ? undefined : (emitted as PropertyType);
}

function compiledPropertyTypeOf(type: Exclude<CompiledType, Class>): PropertyType | undefined {
  if (type.kind === 'primitive') return propertyTypeOf(PRIMITIVES[type.name]);
  if (type.kind === 'literals') return oneOf(...type.values);
  if (type.kind === 'named') return propertyTypeOf(tokenOfType(type));
  if (type.kind === 'optional') return propertyTypeOf(type.of);
  if (type.kind === 'array') return listOf(propertyTypeOf(type.of) ?? String);
  const item = type.kind === 'record' ? propertyTypeOf(type.of) : undefined;
  return item && mapOf(item);
}

/** A property type, classified by how it is bound. */
export type Shape =
  | ListType
  | MapType
  | { readonly kind: 'scalar'; readonly converter: Converter }
  | { readonly kind: 'object'; readonly create: () => object; readonly type: object };

/** Classifies a property type. `subject` names it in the error that is thrown if it is not a valid type. */
export function shapeOf(type: PropertyType, subject = 'The type'): Shape {
  if (typeof type === 'object' && type !== null) {
    if ('convert' in type) return { kind: 'scalar', converter: type };
    if (type.kind === 'list' || type.kind === 'map') return type;
  } else if (typeof type === 'function') {
    const converter = scalars.get(type);
    if (converter) return { kind: 'scalar', converter };
    if (isClass(type)) return { kind: 'object', create: () => new (type as new () => object)(), type };
    if (!isNative(type) || !type.prototype) return { kind: 'scalar', converter: { convert: type as () => unknown } };
  }
  const name =
    typeof type === 'function' ? type.name : type === undefined ? 'undefined (an import cycle?)' : 'something';
  throw new UsageError(
    `${subject} is ${name}, which is not a property type. Use String, Number, BigInt, Boolean, URL, Duration, DataSize, oneOf(), ` +
      'listOf(), mapOf(), a class of your own, or a function that converts text.',
  );
}

const sourceOf = (type: object): string => Function.prototype.toString.call(type);

function isNative(type: object): boolean {
  return sourceOf(type).slice(-20).includes('[native code]');
}

/** A class that was compiled to a function differs from a converter function by having no parameter. */
function isClass(type: { prototype?: unknown; length: number }): boolean {
  return type.prototype !== undefined && (sourceOf(type).startsWith('class') || (type.length === 0 && !isNative(type)));
}

import { isDate, isMap, isRegExp, isSet, isTypedArray } from 'node:util/types';

/** The kinds of object whose whole state can be read. A `record` is a plain object or an instance of a class. */
export type ObjectKind = 'record' | 'array' | 'date' | 'map' | 'set' | 'binary' | 'regexp' | 'url';

/** A value holds something that cannot be keyed, copied or stored. */
export class UnsupportedValueError extends Error {
  /** The fields that lead to it, such as `.price.amount`. */
  path = '';

  /** Names the part and its place in a value called `root`. */
  describe(root: string): string {
    return `${root}${this.path} is ${this.message}`;
  }
}

/** A use of a `#private` member, as written or as TypeScript, Babel, SWC and esbuild compile it. */
const PRIVATE_MEMBER = /\.#[\w$]|_(classPrivateField|class_private_field_|private)[Gg]et/;

const hiddenStates = new WeakMap<object, string | undefined>();

/** The kind of an object. It throws for one with state that a copy would lack. */
export function kindOf(value: object): ObjectKind {
  if (isPlain(value)) return checkFields(value, undefined);
  const name = classNameOf(value);
  if (Array.isArray(value)) {
    if (name === 'Array' && Object.keys(value).length <= value.length) return 'array';
    throw new UnsupportedValueError('an array with fields or a class of its own');
  }
  if (name === 'Date' && isDate(value)) return 'date';
  if (name === 'Map' && isMap(value)) return 'map';
  if (name === 'Set' && isSet(value)) return 'set';
  if (name === 'RegExp' && isRegExp(value)) return 'regexp';
  if (isTypedArray(value) && (name === 'Buffer' || name === value[Symbol.toStringTag])) return 'binary';
  if (value instanceof URL && name === 'URL') return 'url';
  return checkFields(value, name);
}

/** Whether an object has no class, in whichever realm it was made. */
export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === Object.prototype || prototype === null || Object.hasOwn(prototype, 'propertyIsEnumerable');
}

/** The name of an object's class, or an empty string. */
export function classNameOf(value: object): string {
  return (Object.getPrototypeOf(value) as { constructor?: { name: string } } | null)?.constructor?.name ?? '';
}

/** Applies `visit` to a field or an item, and adds its name to the path of what turns out to be unsupported. */
export function visitPart<T>(name: string | number, part: unknown, visit: (part: unknown) => T): T {
  try {
    return visit(part);
  } catch (error) {
    if (error instanceof UnsupportedValueError) {
      error.path = (typeof name === 'number' ? `[${name}]` : `.${name}`) + error.path;
    }
    throw error;
  }
}

/** Adds a field without running a setter, so that a field named `__proto__` is data too. */
export function setField(record: object, name: string, value: unknown): void {
  if (name in record) {
    Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
  } else {
    (record as Record<string, unknown>)[name] = value;
  }
}

/** The bytes of a typed array, not copied. */
export function bytesOf(value: object): Buffer {
  const { buffer, byteOffset, byteLength } = value as NodeJS.TypedArray;
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** A `Buffer` or typed array of the named class, with a copy of these bytes. */
export function binaryOf(className: string, bytes: Uint8Array): object {
  const { buffer } = new Uint8Array(bytes);
  if (className === 'Buffer') return Buffer.from(buffer);
  if (!/^\w+\d\w*Array$/.test(className)) throw new TypeError(`${className} is not a typed array.`);
  return new (Reflect.get(globalThis, className) as new (buffer: ArrayBufferLike) => object)(buffer);
}

function checkFields(value: object, className: string | undefined): 'record' {
  const visible = Object.keys(value).length;
  const reason =
    (className === undefined ? undefined : hiddenStateOf(Object.getPrototypeOf(value) as object)) ??
    (Reflect.ownKeys(value).length > visible ? 'has symbol-keyed or non-enumerable fields' : undefined) ??
    (className !== undefined && visible === 0 ? 'has no visible fields' : undefined);
  if (!reason) return 'record';
  throw new UnsupportedValueError(`${className ? `an instance of ${className}` : 'an object'}, which ${reason}`);
}

function hiddenStateOf(prototype: object): string | undefined {
  if (hiddenStates.has(prototype)) return hiddenStates.get(prototype);
  const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  const source = typeof type === 'function' ? Function.prototype.toString.call(type) : '';
  let reason: string | undefined;
  if (source.endsWith('{ [native code] }')) reason = 'has internal state';
  else if (PRIVATE_MEMBER.test(source)) reason = 'has #private members';
  else if (!isPlain(prototype)) reason = hiddenStateOf(Object.getPrototypeOf(prototype) as object);
  hiddenStates.set(prototype, reason);
  return reason;
}

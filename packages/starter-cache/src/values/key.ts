import { createHash } from 'node:crypto';
import { bytesOf, classNameOf, isPlain, kindOf, UnsupportedValueError, visitPart } from './object-kind.js';

/** Equal values have the same key. A number or a short string is its own key, so that a hit builds no text. */
export type Key = string | number;

/** Longer text is hashed, which bounds the size of a key. */
const MAX_LENGTH = 200;
/** Starts the key of every value that is not its own key. */
const ENCODED = '\0';

/** The key of a value. It throws an `UnsupportedValueError` for one that has none. */
export function keyOf(value: unknown): Key {
  if (typeof value === 'number') return value;
  if (typeof value === 'string' && value.length <= MAX_LENGTH && value.charCodeAt(0) !== 0) return value;
  const text = canonicalText(value, []);
  return ENCODED + (text.length > MAX_LENGTH ? `#${createHash('sha256').update(text).digest('base64url')}` : text);
}

/** A key as a store gets it. This text is stored data: a change needs a new format version. */
export function keyText(key: Key): string {
  if (typeof key === 'number') return String(key);
  return key.startsWith(ENCODED) ? key.slice(1) : JSON.stringify(key);
}

function canonicalText(value: unknown, ancestors: object[]): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function' || typeof value === 'symbol') throw new UnsupportedValueError(`a ${typeof value}`);
  if (typeof value !== 'object' || value === null) return `${value as number | boolean | null | undefined}`;
  if (ancestors.includes(value)) throw new UnsupportedValueError('a circular reference');
  ancestors.push(value);
  const text = objectText(value, (part) => canonicalText(part, ancestors));
  ancestors.pop();
  return text;
}

function objectText(value: object, textOf: (part: unknown) => string): string {
  const itemsOf = (items: unknown) => Array.from(items as unknown[], (item, index) => visitPart(index, item, textOf));
  switch (kindOf(value)) {
    case 'array':
      return `[${itemsOf(value).join()}]`;
    case 'record': {
      const fields = Object.entries(value).map(([name, field]) => `${textOf(name)}:${visitPart(name, field, textOf)}`);
      return `${isPlain(value) ? '' : classNameOf(value)}{${fields.sort().join()}}`;
    }
    case 'map':
    case 'set':
      return `${classNameOf(value)}(${itemsOf(value).sort().join()})`;
    case 'date':
      return `Date(${(value as Date).getTime()})`;
    case 'binary':
      return `${classNameOf(value)}(${bytesOf(value).toString('base64')})`;
    case 'regexp':
    case 'url':
      return `${classNameOf(value)}(${textOf((value as RegExp | URL).toString())})`;
  }
}

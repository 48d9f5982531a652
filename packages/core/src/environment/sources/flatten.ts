import { ConfigLimitError } from '../errors.js';
import { MAX_DEPTH } from '../limits.js';
import { joinKey } from '../property-name.js';

/** The values of a nested object as text, by dotted key. An empty array or object gives an empty string. */
export function flatten(values: object, place: string): Map<string, string> {
  const flat = new Map<string, string>();
  const add = (key: string, value: unknown, depth: number): void => {
    if (value === undefined || value === null) return;
    const entries = entriesOf(value, depth === 0);
    if (!entries) flat.set(key, textOf(value));
    else if (depth >= MAX_DEPTH) throw new ConfigLimitError(place, `nests more than ${MAX_DEPTH} deep`, MAX_DEPTH);
    else if (entries.length === 0 && depth > 0) flat.set(key, '');
    else for (const [name, child] of entries) add(joinKey(key, name), child, depth + 1);
  };
  add('', values, 0);
  return flat;
}

function entriesOf(value: unknown, top: boolean): [string, unknown][] | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (Array.isArray(value)) return Array.from(value, (item, index) => [`[${index}]`, item]);
  const kind = Object.prototype.toString.call(value);
  if (kind === '[object Map]') return [...(value as Map<string, unknown>)];
  return top || kind === '[object Object]' ? Object.entries(value) : undefined;
}

function textOf(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value);
}

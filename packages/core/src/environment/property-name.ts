import { ConfigLimitError } from './errors.js';
import { MAX_DEPTH } from './limits.js';

/** One part of a key: `shop`, `page-size` or `[0]`. */
export interface Segment {
  /** As it was written, brackets included. */
  readonly spelling: string;
  /** The normalized name: `pageSize`, `page-size` and `page_size` all give `pagesize`. */
  readonly id: string;
  /** Where the rest of the key starts. */
  readonly end: number;
}

const BOUNDARY = /[.[]/g;
const VARIABLE_BOUNDARY = /[._[]/g;

/** The segment of `key` at or after `from`. In the name of a variable, underscores separate segments too. */
export function segmentAt(key: string, from: number, variable = false): Segment | undefined {
  let start = from;
  while (key[start] === '.' || (variable && key[start] === '_')) start++;
  if (start >= key.length) return undefined;

  let end = start + 1;
  if (key[start] === '[') {
    let open = 1;
    for (; end < key.length && open > 0; end++) open += key[end] === '[' ? 1 : key[end] === ']' ? -1 : 0;
    return { spelling: key.slice(start, end), id: key.slice(start + 1, open === 0 ? end - 1 : end), end };
  }
  const boundary = variable ? VARIABLE_BOUNDARY : BOUNDARY;
  boundary.lastIndex = end;
  end = boundary.test(key) ? boundary.lastIndex - 1 : key.length;
  const spelling = key.slice(start, end);
  return { spelling, id: relax(spelling), end };
}

/** Every segment of `key` from `from` on. */
export function segmentsOf(key: string, from = 0, variable = false): Segment[] {
  const segments: Segment[] = [];
  for (let next = segmentAt(key, from, variable); next; next = segmentAt(key, next.end, variable)) {
    if (segments.push(next) > MAX_DEPTH)
      throw new ConfigLimitError(key, `nests more than ${MAX_DEPTH} deep`, MAX_DEPTH);
  }
  return segments;
}

/** A name without its case and punctuation. */
export function relax(name: string): string {
  if (/^[a-z0-9]+$/.test(name)) return name;
  return name.toLowerCase().replace(/[^a-z0-9\u0080-\uffff]/g, '') || name;
}

/** `pageSize` and `page_size` as `page-size`. */
export function kebabCase(name: string): string {
  return name.replace(/(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=[^_])_(?=[^_])/g, '-').toLowerCase();
}

/** Appends a name or an index to a key. */
export function joinKey(parent: string, child: string): string {
  return parent === '' || child.startsWith('[') ? parent + child : `${parent}.${child}`;
}

/** Whether the key is in lower case with dashes, outside its brackets. */
export function isKebabCase(key: string): boolean {
  return segmentsOf(key).every(({ spelling }) => spelling.startsWith('[') || !/[A-Z_]/.test(spelling));
}

/** Whether the segment is the index of a list. */
export function isIndex(id: string): boolean {
  return /^\d+$/.test(id);
}

/** Returns the `vernal.` and `spring.` forms of a key that has either prefix, in that order. Otherwise only the key. */
export function prefixSpellings(key: string): string[] {
  if (/^(vernal|spring)\./.test(key)) return [`vernal${key.slice(6)}`, `spring${key.slice(6)}`];
  return [key];
}

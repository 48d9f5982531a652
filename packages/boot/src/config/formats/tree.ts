import { joinKey, MAX_DEPTH } from '@vernal/core/internal';
import type { Lines } from './lines.js';
import type { ConfigEntry } from './property-source-loader.js';
import { ConfigSizeLimiter, tooDeep } from './size-limiter.js';

/** A parsed YAML or JSON value. Scalars keep their text, and the children of a list are named `[0]`, `[1]`, ... */
export interface Tree {
  readonly offset: number;
  /** Absent for a container, and for a `null` that sets nothing. */
  readonly text?: string;
  readonly children?: ReadonlyMap<string, Tree>;
}

/** The scalars of a tree by dotted key. An empty container gives an empty string. */
export function flattenTree(
  root: Tree,
  lines: Lines,
  prefix = '',
  limiter = new ConfigSizeLimiter(lines),
): ConfigEntry[] {
  const entries: ConfigEntry[] = [];
  const add = (key: string, { offset, text, children }: Tree, depth: number): void => {
    if (depth > MAX_DEPTH) throw tooDeep(lines, offset);
    for (const [name, child] of children ?? []) add(joinKey(key, name), child, depth + 1);
    const value = children?.size === 0 ? '' : text;
    if (value !== undefined && depth > 0) entries.push(limiter.entry(key, value, offset));
  };
  add(prefix, root, 0);
  return entries;
}

/** The error for a key that its mapping already has. */
export function duplicateKey(lines: Lines, key: string, offset: number): Error {
  return lines.syntaxError(offset, `the key "${key}" appears twice in one mapping`, 'Merge the two, or remove one.');
}

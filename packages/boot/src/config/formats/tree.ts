import { ConfigLimitError } from '@vernal/core';
import { joinKey, MAX_DEPTH, MAX_SIZE } from '@vernal/core/internal';
import type { Lines } from './lines.js';
import type { ConfigEntry } from './property-source-loader.js';

/** A parsed YAML or JSON value. Scalars keep their text, and the children of a list are named `[0]`, `[1]`, ... */
export interface Tree {
  readonly offset: number;
  /** Absent for a container, and for a `null` that sets nothing. */
  readonly text?: string;
  readonly children?: ReadonlyMap<string, Tree>;
}

/** Every key repeats those of its parents, so a file's keys can be far longer than the file. */
const MAX_KEY_CHARACTERS = 4 * MAX_SIZE;

/** The scalars of a tree by dotted key. An empty container gives an empty string. */
export function flattenTree(root: Tree, lines: Lines, prefix = ''): ConfigEntry[] {
  const entries: ConfigEntry[] = [];
  let keyCharacters = 0;
  const add = (key: string, { offset, text, children }: Tree, depth: number): void => {
    if (depth > MAX_DEPTH) throw tooDeep(lines, offset);
    if ((keyCharacters += key.length) > MAX_KEY_CHARACTERS) {
      throw new ConfigLimitError(lines.file.name, 'expands to more than 32 MB of keys', MAX_KEY_CHARACTERS);
    }
    for (const [name, child] of children ?? []) add(joinKey(key, name), child, depth + 1);
    const value = children?.size === 0 ? '' : text;
    if (value === undefined || depth === 0) return;
    const { line, column } = lines.positionOf(offset);
    entries.push({ key, value, line, column });
  };
  add(prefix, root, 0);
  return entries;
}

/** The refusal of a structure that nests too deep. */
export function tooDeep(lines: Lines, offset: number): ConfigLimitError {
  return new ConfigLimitError(lines.file.name, `nests more than ${MAX_DEPTH} deep`, MAX_DEPTH, lines.describe(offset));
}

/** The error for a key that its mapping already has. */
export function duplicateKey(lines: Lines, key: string, offset: number): Error {
  return lines.syntaxError(offset, `the key "${key}" appears twice in one mapping`, 'Merge the two, or remove one.');
}

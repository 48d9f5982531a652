import { isAbsolute, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Origin } from '@vernal/core';
import { maskText } from '@vernal/core/internal';
import { ConfigLocationError } from '../errors.js';

/** The folders against which relative locations are resolved. */
export interface BaseFolders {
  readonly cwd: string;
  readonly packageRoot: string;
  /** The folder of the importing file. A path with no prefix is relative to it. */
  readonly importer?: string | undefined;
}

/** One place to read configuration from, such as `optional:file:./config/`. */
export interface Location {
  /** As it was written, without `optional:`. */
  readonly text: string;
  readonly origin: Origin | undefined;
  /** Whether it starts with `optional:`. */
  readonly optional: boolean;
  /** True if it is optional, or if `vernal.config.on-not-found` is `ignore`. */
  readonly mayBeMissing: boolean;
  /** `variable` is an `env:` location, and `custom` one whose prefix needs a `ConfigDataLocationResolver`. */
  readonly kind: 'folder' | 'file' | 'tree' | 'variable' | 'custom';
  /** The prefix of a `custom` location, without its colon. */
  readonly prefix?: string;
  /** The absolute path up to any wildcard, the name of the variable, or what follows a custom prefix. */
  readonly path: string;
  /** What follows the wildcard: a file's name, or nothing. Absent if there is no wildcard. */
  readonly afterWildcard?: string;
  /** The extension given in brackets for a file that has none. */
  readonly hint?: string | undefined;
}

/** The prefixes that need no resolver. */
export const BUILT_IN_PREFIXES: readonly string[] = ['file', 'classpath', 'configtree', 'env'];

/** Parses a group of locations, which semicolons separate. */
export function parseLocations(group: string, origin: Origin | undefined, roots: BaseFolders): Location[] {
  const texts = group.split(';').map((text) => text.trim());
  return texts.filter((text) => !/^(optional:)?$/.test(text)).map((text) => parseLocation(text, origin, roots));
}

function parseLocation(written: string, origin: Origin | undefined, roots: BaseFolders): Location {
  const optional = written.startsWith('optional:');
  const text = optional ? written.slice('optional:'.length) : written;
  const facts = { text: maskText(text), origin, optional, mayBeMissing: optional };
  // A single letter before the colon is a Windows drive.
  const [, prefix, rest = text] = /^([a-z][a-z0-9+.*-]+):(.*)$/is.exec(text) ?? [];
  if (prefix && !BUILT_IN_PREFIXES.includes(prefix)) return { ...facts, kind: 'custom', prefix, path: rest };

  const [, hint] = /\[(?:\.|extension=)(\w+)\]$/.exec(rest) ?? [];
  let target = hint ? rest.slice(0, rest.lastIndexOf('[')) : rest;
  if (prefix === 'env') return { ...facts, kind: 'variable', hint, path: target };
  if (prefix === 'file' && target.startsWith('///')) target = fileURLToPath(`file:${target}`);
  target = target.replaceAll(sep, '/');
  const kind = prefix === 'configtree' ? 'tree' : target.endsWith('/') ? 'folder' : 'file';
  const absolute = (path: string): string => {
    if (prefix === 'classpath') return resolve(join(roots.packageRoot, path));
    return resolve(prefix || isAbsolute(path) ? roots.cwd : (roots.importer ?? roots.cwd), path);
  };
  if (!target.includes('*')) return { ...facts, kind, hint, path: absolute(target) };

  const [, before = '', afterWildcard] = /^([^*]*\/)?\*\/([^*/]*)$/.exec(target) ?? [];
  if (afterWildcard === undefined || (kind === 'tree' && afterWildcard !== '')) {
    const advice = 'A location may have one, as its last folder: config/*/ or config/*/db.yml.';
    throw new ConfigLocationError(facts.text, 'has a misplaced wildcard', { origin, advice });
  }
  return { ...facts, kind, hint, path: absolute(before), afterWildcard };
}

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
  readonly optional: boolean;
  /** `foreign` has a prefix that Vernal does not read, such as `configserver:`. */
  readonly kind: 'folder' | 'file' | 'tree' | 'foreign';
  /** The absolute path, or what precedes the wildcard. */
  readonly path: string;
  /** What follows the wildcard: a file's name, or nothing. Absent if there is no wildcard. */
  readonly afterWildcard?: string;
  /** The extension given in brackets for a file that has none. */
  readonly hint?: string | undefined;
}

/** Parses a group of locations, which semicolons separate. */
export function parseLocations(group: string, origin: Origin | undefined, roots: BaseFolders): Location[] {
  const texts = group.split(';').map((text) => text.trim());
  return texts.filter((text) => !/^(optional:)?$/.test(text)).map((text) => parseLocation(text, origin, roots));
}

function parseLocation(written: string, origin: Origin | undefined, roots: BaseFolders): Location {
  const optional = written.startsWith('optional:');
  const text = optional ? written.slice('optional:'.length) : written;
  const facts = { text: maskText(text), origin, optional };
  // A single letter before the colon is a Windows drive.
  const [, prefix, rest = text] = /^([a-z][a-z0-9+.*-]+):(.*)$/is.exec(text) ?? [];
  if (prefix && !['file', 'classpath', 'configtree'].includes(prefix)) return { ...facts, kind: 'foreign', path: rest };

  const [, hint] = /\[(?:\.|extension=)(\w+)\]$/.exec(rest) ?? [];
  let target = hint ? rest.slice(0, rest.lastIndexOf('[')) : rest;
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

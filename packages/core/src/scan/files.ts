import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type picomatch from 'picomatch';
import { ScanError } from '../definitions/errors/scan-errors.js';
import { messageOf } from '../support/errors/vernal-error.js';
import type { ScanFilter } from '../definitions/contracts/scan-options.js';

const SOURCE = /\.[cm]?[jt]s$|\.[jt]sx$/;
const NEVER_SCANNED =
  /(^|\/)(node_modules|__tests__|__mocks__|tests?)\/|\.(\w+-)?(test|spec)\.\w+$|\.d(\.\w+)?\.[cm]?ts$/;

/** Tells whether a path with forward slashes, relative to the scanned folder, is scanned. */
export type PathFilter = (path: string) => boolean;

/** The filter for these options. A pattern's extension stands for its compiled form too, so `*.ts` finds `*.js`. */
export function createFilter({ include, exclude }: ScanFilter): PathFilter {
  const isIncluded = include === undefined ? () => true : matcher(include);
  const isExcluded = exclude === undefined ? () => false : matcher(exclude);
  return (path) => SOURCE.test(path) && !NEVER_SCANNED.test(path) && isIncluded(path) && !isExcluded(path);
}

function matcher(patterns: string | readonly string[]): PathFilter {
  const globs = [patterns]
    .flat()
    .map((pattern) => pattern.replace(/^\.\/|\/$/g, '').replace(/\.([cm]?)[jt]s$/, '.$1[jt]s'));
  return (require('picomatch') as typeof picomatch)(globs.flatMap((glob) => [glob, `${glob}/**`]));
}

/**
 * The real paths of the files to scan, sorted the same on every platform. Where a file lies beside its compiled form,
 * only one of the two is listed.
 */
export function listFiles(directory: string, filter: PathFilter, preferTypeScript: boolean): string[] {
  const files: string[] = [];
  const visited = new Set<string>();

  const walk = (folder: string, prefix: string): void => {
    if (visited.has(folder)) return;
    visited.add(folder);
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    const names = new Set(entries.map(({ name }) => name));
    for (const entry of entries) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const { path, kind } = follow(entry, join(folder, entry.name));
      const twin = entry.name.replace(preferTypeScript ? /js(x?)$/ : /ts(x?)$/, preferTypeScript ? 'ts$1' : 'js');
      if (kind?.isDirectory()) walk(path, `${prefix}${entry.name}/`);
      else if (kind?.isFile() && filter(prefix + entry.name) && (twin === entry.name || !names.has(twin)))
        files.push(path);
    }
  };

  try {
    walk(realpathSync(directory), '');
  } catch (cause) {
    const isMissing = (cause as NodeJS.ErrnoException).code === 'ENOENT';
    throw new ScanError(directory, isMissing ? 'there is no such folder.' : messageOf(cause), { cause });
  }
  return files;
}

function follow(
  entry: Dirent,
  path: string,
): { path: string; kind: Pick<Dirent, 'isFile' | 'isDirectory'> | undefined } {
  if (!entry.isSymbolicLink()) return { path, kind: entry };
  const kind = statSync(path, { throwIfNoEntry: false });
  return { path: kind ? realpathSync(path) : path, kind };
}

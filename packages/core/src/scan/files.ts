import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ScanError } from '../definitions/errors/scan-errors.js';
import { messageOf } from '../support/errors/vernal-error.js';

/** A file below a scanned folder. */
export interface ListedFile {
  /** The absolute path, with symbolic links resolved. */
  readonly path: string;
  /** The path from the scanned folder, with forward slashes. */
  readonly relativePath: string;
}

/**
 * The files below a folder, in the same order on every platform, without hidden files and `node_modules`. If a
 * TypeScript file and its compiled form are in one folder, `preferTypeScript` chooses which is listed.
 */
export function listFiles(directory: string, preferTypeScript: boolean): ListedFile[] {
  const files: ListedFile[] = [];
  const visited = new Set<string>();
  const preferredName = (name: string): string =>
    preferTypeScript ? name.replace(/js(x?)$/, 'ts$1') : name.replace(/tsx?$/, 'js');

  const walk = (folder: string, prefix: string): void => {
    if (visited.has(folder)) return;
    visited.add(folder);
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    const names = new Set(entries.map(({ name }) => name));
    for (const entry of entries) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const { path, kind } = resolveLink(entry, join(folder, entry.name));
      const preferred = preferredName(entry.name);
      const isDuplicate = preferred !== entry.name && names.has(preferred);
      if (kind?.isDirectory()) walk(path, `${prefix}${entry.name}/`);
      else if (kind?.isFile() && !isDuplicate) files.push({ path, relativePath: prefix + entry.name });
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

/** `kind` is undefined for a broken link. */
function resolveLink(
  entry: Dirent,
  path: string,
): { path: string; kind: Pick<Dirent, 'isFile' | 'isDirectory'> | undefined } {
  if (!entry.isSymbolicLink()) return { path, kind: entry };
  const kind = statSync(path, { throwIfNoEntry: false });
  return { path: kind ? realpathSync(path) : path, kind };
}

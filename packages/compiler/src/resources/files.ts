import { accessSync, constants, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import picomatch from 'picomatch';

/** The file by which a folder is known as the output of `vernal build`. */
export const BUILD_MARKER = 'vernal-build.json';

/** Whether a file is `.env` or one like it, which holds one machine's secrets. */
export function isDotenv(file: string): boolean {
  return /^\.env(\.|$)|\.env$/.test(basename(file));
}

/** Whether a folder of this name can hold a project's own files. */
export function isOwnFolder(name: string): boolean {
  return name !== 'node_modules' && !name.startsWith('.');
}

/** Tells whether a relative path matches one of these globs, or lies in a folder that does. */
export function matcherOf(globs: readonly string[]): (path: string) => boolean {
  const isMatch = picomatch(
    globs.map((glob) => glob.replace(/^\.\/|\/$/g, '')).flatMap((glob) => [glob, `${glob}/**`]),
  );
  return (path) => isMatch(path);
}

/** The files below a folder, as relative paths with forward slashes. It follows links, and leaves out builds. */
export function listFiles(root: string, enters: (name: string) => boolean = isOwnFolder): string[] {
  const walk = (folder: string, prefix: string, above: readonly string[]): string[] => {
    const real = realpathSync(folder);
    const entries = readdirSync(folder, { withFileTypes: true });
    if (above.includes(real) || (prefix !== '' && entries.some(({ name }) => name === BUILD_MARKER))) return [];
    return entries.flatMap((entry) => {
      const path = join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
      if (!kind?.isDirectory()) return kind?.isFile() ? [prefix + entry.name] : [];
      return enters(entry.name) && isReadable(path) ? walk(path, `${prefix}${entry.name}/`, [...above, real]) : [];
    });
  };
  return walk(root, '', []).sort();
}

/** A project often holds the data folder of a database that runs as another user. */
function isReadable(folder: string): boolean {
  try {
    accessSync(folder, constants.R_OK | constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

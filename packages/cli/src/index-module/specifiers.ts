import { join } from 'node:path';
import { findInstalled, readManifest } from '../inspect/packages.js';
import { relativePath } from '../output/files.js';
import type { LocatedManifest } from '../probe/protocol.js';
import { compiledName } from '../typescript/extensions.js';

/** How a module in `folder` imports a file by its path. */
export function relativeSpecifier(file: string, folder: string): string {
  return relativePath(compiledName(file), folder).replace(/^(?!\.\.\/)/, './');
}

/** How a module in `folder` imports a package's file: by the package's name if possible, else by its path. */
export function packageSpecifier(file: string, { name, directory }: LocatedManifest, folder: string): string {
  if (findInstalled(name, folder) !== directory) return relativeSpecifier(file, folder);
  const { exports } = readManifest(directory);
  if (exports === undefined) return `${name}/${relativePath(file, directory)}`;

  const pointsToFile = (target: unknown): boolean =>
    typeof target === 'string'
      ? join(directory, target) === file
      : Object.values(Object(target) as object).some(pointsToFile);
  const subpaths = Object.entries(Object(exports) as object).filter(([key]) => key.startsWith('.'));
  const [subpath] =
    (subpaths.length > 0 ? subpaths : [['.', exports] as const]).find(([, to]) => pointsToFile(to)) ?? [];
  return subpath === undefined ? relativeSpecifier(file, folder) : name + subpath.slice(1);
}

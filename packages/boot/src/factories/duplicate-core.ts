import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { VernalError } from '@vernal/core';
import { DuplicateVernalError } from './errors.js';
import { findInstalledPackage, readPackage, type Package } from './packages.js';

/** The packages through which another one can reach core, the most direct first. */
const PACKAGES_LEADING_TO_CORE = ['@vernal/core', '@vernal/boot', '@vernal/autoconfigure', 'vernal'];

/**
 * Throws if a package's code would run against another `@vernal/core`. Exports are compared, not paths, because
 * the running copy has no path when it is part of a bundle.
 */
export function assertSameVernal(dependent: Package): void {
  const directory = findCore(dependent, PACKAGES_LEADING_TO_CORE);
  if (directory === undefined) return;
  const core = createRequire(join(directory, 'package.json'))(directory) as { VernalError?: unknown };
  if (core.VernalError === VernalError) return;
  throw new DuplicateVernalError(dependent.json.name ?? basename(dependent.directory), directory);
}

function findCore({ directory, json }: Package, candidates: readonly string[]): string | undefined {
  const declared = candidates.filter((name) => json.dependencies?.[name] ?? json.peerDependencies?.[name]);
  for (const name of declared.length > 0 ? declared : candidates) {
    const found = findInstalledPackage(name, directory);
    if (found === undefined) continue;
    return name === '@vernal/core'
      ? found
      : findCore(readPackage(found), candidates.slice(0, candidates.indexOf(name)));
  }
  return undefined;
}

import { basename, join } from 'node:path';
import { ManifestError } from './errors.js';
import type { FactoriesManifest } from './manifest.js';
import { findInstalledPackage, readPackage, type Package } from './packages.js';
import { assertSameVernal } from './duplicate-core.js';

/**
 * The manifests of an application and of its dependencies, nearest first and then by name. The search goes on only
 * from packages that have a `vernal` field, so an arbitrary transitive package cannot add start-up code.
 */
export function discoverManifests(application: Package): FactoriesManifest[] {
  const manifests: FactoriesManifest[] = [];
  const seen = new Set([application.directory]);
  const queue = [application];
  for (const current of queue) {
    if (current.json.vernal !== undefined) {
      const manifest = manifestOf(current);
      if (Object.keys(manifest.factories).length > 0 && current !== application) assertSameVernal(current);
      manifests.push(manifest);
    }
    for (const name of dependenciesOf(current)) {
      const directory = findInstalledPackage(name, current.directory);
      if (directory === undefined || seen.has(directory)) continue;
      seen.add(directory);
      const dependency = readPackage(directory);
      if (dependency.json.vernal !== undefined) queue.push(dependency);
    }
  }
  return manifests;
}

function dependenciesOf({ json }: Package): string[] {
  const names = Object.keys({ ...json.dependencies, ...(json.vernal === undefined ? {} : json.peerDependencies) });
  // Boot's manifest is built in, and core has none.
  return names.filter((name) => name !== '@vernal/boot' && name !== '@vernal/core').sort();
}

function manifestOf({ directory, json }: Package): FactoriesManifest {
  const invalid = (reason: string) => new ManifestError(join(directory, 'package.json'), reason);
  if (!isRecord(json.vernal)) throw invalid('"vernal" must be an object.');
  const misplaced = Object.keys(json.vernal).find((field) => field !== 'factories' && /^([A-Z]|fact)/.test(field));
  if (misplaced)
    throw invalid(`"vernal.${misplaced}" is not read. The keys and their entries go in "vernal.factories".`);
  const { factories = {} } = json.vernal;
  if (!isRecord(factories)) throw invalid('"vernal.factories" must be an object that maps each key to a list.');

  const lists = Object.entries(factories).map(([key, value]): [string, string[]] => {
    const entries: unknown[] = Array.isArray(value) ? value : [value];
    if (entries.every((entry) => typeof entry === 'string')) return [key, entries];
    throw invalid(
      `"vernal.factories.${key}" must be a list of entries such as "./dist/index.js#Name", ` +
        `but is ${JSON.stringify(value)}.`,
    );
  });
  return { name: json.name ?? basename(directory), directory, factories: Object.fromEntries(lists) };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { ancestorsOf } from './paths.js';
import type { Package, Project } from './project.js';

/** The package that code in a folder gets by this name. */
export function findInstalled(name: string, folder: string, project: Project): Package | undefined {
  const directory = ancestorsOf(folder)
    .map((each) => join(each, 'node_modules', name))
    .find((each) => existsSync(join(each, 'package.json')));
  return directory === undefined ? undefined : project.packageIn(realpathSync(directory));
}

/** Those of these packages that are installed for `dependent`, by the name that it knows each by. */
export function installedFor(dependent: Package, names: Iterable<string>, project: Project): Map<string, Package> {
  const found = [...names].map((name) => [name, findInstalled(name, dependent.directory, project)] as const);
  return new Map(found.filter((entry): entry is [string, Package] => entry[1] !== undefined));
}

/** `@scope/name` of `@scope/name/path`. */
export function packageNameIn(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** Whether a package is one of Vernal's or a starter. */
export function isVernalPackage({ json }: Package): boolean {
  return json.vernal !== undefined || json.name?.startsWith('@vernal/') === true;
}

/** The package that an application's main file belongs to. */
export function applicationPackageOf(entry: string, project: Project): Package {
  const found =
    project.packageOf(entry, (json) => Object.keys(json).join() !== 'type') ?? project.packageOf(entry, () => true);
  return found ?? { directory: join(entry, '..'), json: {} };
}

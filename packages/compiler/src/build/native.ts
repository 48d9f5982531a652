import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Package, PackageJson } from '../project/project.js';

/** Whether a package is one addon and nothing else, as those for a single platform are. */
export function isAddon({ json }: Package): boolean {
  const hasDependencies = Object.keys({ ...json.dependencies, ...json.optionalDependencies }).length > 0;
  return hasAddonAsMain(json) && !hasDependencies;
}

/** Whether a package looks for an addon below its own folder, so that its code cannot be bundled. */
export function loadsOwnAddon({ directory, json }: Package): boolean {
  const hasAddonFolder = ['binding.gyp', 'prebuilds', 'build/Release'].some((name) =>
    existsSync(join(directory, name)),
  );
  return hasAddonFolder || hasAddonAsMain(json);
}

/** Some packages set `main` to `false`. */
function hasAddonAsMain({ main }: PackageJson): boolean {
  return typeof main === 'string' && main.endsWith('.node');
}

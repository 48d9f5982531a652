import { existsSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { currentBuild, findInstalledPackage } from '@vernal/boot/internal';

/**
 * Tells `@ConditionalOnPackage` which packages are installed, without loading any. Each context has its own; register
 * an instance before `refresh()` to change what the conditions see.
 */
export class PackageFinder {
  readonly #searchPaths = new Map<string, readonly string[]>();

  constructor(
    /** The application's folder. */
    readonly root: string,
  ) {}

  /** Whether the application, or code in the folder `from`, can import the package. */
  isInstalled(name: string, from = this.root): boolean {
    if (name.startsWith('node:')) return (require('node:module') as typeof import('node:module')).isBuiltin(name);
    // A build must start the same way whatever is installed around it.
    const build = currentBuild();
    if (build) return build.packages.includes(name);
    // Under Yarn's Plug'n'Play there is no node_modules folder.
    if (process.versions.pnp) return [from, this.root].some((folder) => findInstalledPackage(name, folder));
    const folders = new Set([...this.#searchPathOf(this.root), ...this.#searchPathOf(from)]);
    return [...folders].some((folder) => existsSync(`${folder}${sep}${name}${sep}package.json`));
  }

  /** The `node_modules` folders that exist in a folder and its ancestors. Cached, to save file system calls. */
  #searchPathOf(folder: string): readonly string[] {
    let path = this.#searchPaths.get(folder);
    if (!path) {
      const [own, parent] = [join(folder, 'node_modules'), dirname(folder)];
      path = [...(existsSync(own) ? [own] : []), ...(parent === folder ? [] : this.#searchPathOf(parent))];
      this.#searchPaths.set(folder, path);
    }
    return path;
  }
}

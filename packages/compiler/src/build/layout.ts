import { posix } from 'node:path';
import { installedFor } from '../project/installed-packages.js';
import { memoize } from '../project/memoize.js';
import { isInstalled, relativePath } from '../project/paths.js';
import type { Package, Project } from '../project/project.js';

/** Packages on disk lie beside the bundle, so that its `require` finds them. */
const PACKAGES = 'lib/node_modules';

/** Says where in a build each file of the project lies, or would lie if it were not part of the bundle. */
export class Layout {
  /** The folders of the packages that are copied whole. */
  readonly copies = new Map<string, Package>();
  readonly #occupants = new Map<string, Package>();
  readonly #homes = new Map<Package, string>();

  constructor(
    private readonly application: Package,
    private readonly project: Project,
  ) {}

  /** The package that a file belongs to. */
  ownerOf(file: string): Package {
    const path = relativePath(this.application.directory, file);
    const isOwn = !path.startsWith('../') && !isInstalled(`/${path}`);
    return (isOwn ? undefined : this.project.packageOf(file)) ?? this.application;
  }

  /** A file's path in the build. The application's own files keep theirs. */
  pathOf(file: string): string {
    const owner = this.ownerOf(file);
    return posix.join(this.homeOf(owner), relativePath(owner.directory, file));
  }

  /** A package's folder in the build. A second version of a package gets a folder apart. */
  homeOf(owner: Package, name = owner.json.name!): string {
    if (owner === this.application) return '.';
    return memoize(this.#homes, owner, () => {
      const isFree = (this.#occupants.get(`${PACKAGES}/${name}`) ?? owner) === owner;
      const folder = isFree ? `${PACKAGES}/${name}` : `${PACKAGES}/_${this.#homes.size}/node_modules/${name}`;
      this.#occupants.set(folder, owner);
      return folder;
    });
  }

  /** Has a package copied, with all that it depends on. It gives the package's folder. */
  copy(root: Package, name?: string): string {
    const home = this.homeOf(root, name);
    const queue = new Map([[home, root]]);
    for (const [folder, current] of queue) {
      if (this.copies.has(folder)) continue;
      this.copies.set(folder, current);
      const { dependencies, optionalDependencies, peerDependencies = {}, peerDependenciesMeta } = current.json;
      const peers = Object.keys(peerDependencies).filter((peer) => !peerDependenciesMeta?.[peer]?.optional);
      const names = [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers];
      for (const [each, dependency] of installedFor(current, names, this.project)) {
        queue.set(this.#place(each, dependency, folder), dependency);
      }
    }
    return home;
  }

  /** Where code in `dependent` will find a package: at the top if its name is free there, else below that code. */
  #place(name: string, dependency: Package, dependent: string): string {
    const segments = dependent.split('/');
    const candidates = segments.map((_, index) => `${segments.slice(0, index + 1).join('/')}/node_modules/${name}`);
    const nearest = candidates.findLast((folder) => this.#occupants.has(folder)) ?? `${PACKAGES}/${name}`;
    const folder = (this.#occupants.get(nearest) ?? dependency) === dependency ? nearest : candidates.at(-1)!;
    this.#occupants.set(folder, dependency);
    return folder;
  }
}

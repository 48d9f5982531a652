import { existsSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { CompileError } from '../project/compile-error.js';
import { findInstalled, installedFor, isVernalPackage } from '../project/installed-packages.js';
import { isSourceFile, relativePath } from '../project/paths.js';
import type { Package, Project } from '../project/project.js';
import { ApplicationResources } from '../resources/application-resources.js';
import { type BuildDeclaration, findBuildDeclarations } from '../resources/declarations.js';
import { isDotenv, listFiles, matcherOf } from '../resources/files.js';
import { Layout } from './layout.js';
import type { Relocated } from './locations.js';
import { isAddon } from './native.js';
import type { BundleFacts } from './script.js';

/** Code names its database as it names any other file, but that is data. */
const DATABASE = /\.(db|sqlite3?)(-\w+)?$/;

/** Collects, while the code is bundled, all else that a build must hold. */
export class Contents {
  readonly layout: Layout;
  readonly warnings: string[] = [];
  readonly #declarations: readonly BuildDeclaration[];
  readonly #resources: ApplicationResources;
  /** The application's own dependencies, by name. */
  readonly #dependencies: ReadonlyMap<string, Package>;
  readonly #bundled = new Set<Package>();
  readonly #addons = new Map<string, Package>();
  /** Single files, by their path in the build. */
  readonly #files = new Map<string, string>();

  constructor(
    readonly application: Package,
    private readonly project: Project,
  ) {
    const { dependencies, optionalDependencies } = application.json;
    this.layout = new Layout(application, project);
    this.#declarations = findBuildDeclarations(application, project);
    this.#resources = new ApplicationResources(application.directory, this.#declarations);
    this.#dependencies = installedFor(application, Object.keys({ ...dependencies, ...optionalDependencies }), project);
    // A package that is loaded by name must be the version that the application has.
    for (const [name, each] of this.#dependencies) this.layout.homeOf(each, name);
  }

  /** Notes a module of the bundle. */
  addModule(file: string, text: string, relocated: Relocated | undefined): void {
    const owner = this.layout.ownerOf(file);
    this.#bundled.add(owner);
    if (owner === this.application) this.#resources.addLocationsIn(text);
    if (!relocated) return;
    if (this.isOwn(file)) {
      for (const named of relocated.namedFiles) this.#addOwnFile(named, owner, file);
      for (const call of relocated.computedImports) {
        const fix = 'Write an import for each module that it may load.';
        this.warnings.push(`${this.layout.pathOf(file)} has ${call}, which a build cannot follow. ${fix}`);
      }
    } else if (relocated.usesLocation && !isVernalPackage(owner)) {
      if ([...this.#dependencies.values()].includes(owner)) this.layout.copy(owner);
      else for (const named of relocated.namedFiles) this.#addNamedFile(named, owner);
    }
  }

  /** Whether a module is the project's code and not a library's. */
  isOwn(file: string): boolean {
    return this.layout.ownerOf(file) === this.application || isSourceFile(file);
  }

  /** Has a file copied, and gives its path in the build. */
  addFile(file: string): string {
    const path = this.layout.pathOf(file);
    this.#files.set(path, file);
    return path;
  }

  /** Has a package that is only a native addon copied. */
  addAddon(name: string, addon: Package): void {
    this.#addons.set(name, addon);
  }

  /** Adds the packages that no import names. It comes once every module is known. */
  complete(): BundleFacts {
    const { layout, project } = this;
    for (const each of this.#bundled) {
      // Libraries choose among these with a name that they compute.
      const optional = installedFor(each, Object.keys(each.json.optionalDependencies ?? {}), project);
      for (const [name, dependency] of optional) if (isAddon(dependency)) this.addAddon(name, dependency);
    }
    for (const { owner, packages } of this.#declarations) for (const name of packages) this.#copyDeclared(name, owner);
    for (const [name, each] of this.#dependencies) {
      // Nothing imports a logger's transport or a query builder's driver, and yet they are loaded.
      const isCovered =
        this.#bundled.has(each) || this.#addons.has(name) || isVernalPackage(each) || name.startsWith('@types/');
      if (!isCovered) layout.copy(each, name);
    }
    const names = [...this.#bundled, ...layout.copies.values()].flatMap(({ json }) => json.name ?? []);
    const addons = Array.from(
      this.#addons,
      ([name, { json }]) => [name, posix.join(addonFolderOf(name), json.main!)] as const,
    );
    return {
      packages: [...new Set([...names, ...this.#dependencies.keys()])].sort(),
      addons: Object.fromEntries(addons),
    };
  }

  /** The file to copy for each path of the build. */
  listFiles(): Map<string, string> {
    const files = new Map(this.#files);
    const add = (
      target: string,
      folder: string,
      paths = listFiles(folder, (name) => name !== 'node_modules' && name !== '.git'),
    ): void => {
      for (const path of paths) files.set(posix.join(target, path), join(folder, path));
    };
    add('.', this.application.directory, this.#resources.list());
    for (const { owner, files: globs } of this.#declarations) {
      if (globs.length > 0)
        add(this.layout.homeOf(owner), owner.directory, listFiles(owner.directory).filter(matcherOf(globs)));
    }
    for (const [name, { directory }] of this.#addons) add(addonFolderOf(name), directory);
    for (const [folder, { directory }] of this.layout.copies) add(folder, directory);
    return new Map(
      [...files].filter(([path]) => !isDotenv(path) && path !== 'package.json' && !path.startsWith('../')),
    );
  }

  #addOwnFile(named: string, owner: Package, importer: string): void {
    const hasSource = [named, named.replace(/js$/, 'ts')].some((each) => isSourceFile(each) && existsSync(each));
    if (!hasSource) return this.#addNamedFile(named, owner);
    const source = relativePath(owner.directory, named);
    const fix = 'Write a worker in JavaScript, or build it by itself.';
    this.warnings.push(
      `${this.layout.pathOf(importer)} names the source ${source}, which a build cannot run as a file. ${fix}`,
    );
  }

  #addNamedFile(named: string, owner: Package): void {
    const path = relativePath(owner.directory, named);
    if (path === '' || path.startsWith('..') || !existsSync(named)) return;
    const files = statSync(named).isFile() ? [named] : listFiles(named).map((each) => join(named, each));
    for (const file of files) if (!DATABASE.test(file) && !isSourceFile(file)) this.addFile(file);
  }

  #copyDeclared(name: string, owner: Package): void {
    const found = findInstalled(name, owner.directory, this.project);
    if (found) return void this.layout.copy(found, name);
    if (owner.json.peerDependenciesMeta?.[name]?.optional ?? owner.json.optionalDependencies?.[name]) return;
    throw new CompileError(
      `${join(owner.directory, 'package.json')}: "vernal.build.packages" lists ${name}, which is not installed.`,
    );
  }
}

function addonFolderOf(name: string): string {
  return `lib/native/${name}`;
}

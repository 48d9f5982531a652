import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import type { PartialResolvedId } from 'rolldown';
import { CompileError } from '../project/compile-error.js';
import { findInstalled, packageNameIn } from '../project/installed-packages.js';
import type { ModuleFormat } from '../project/module-resolver.js';
import { isRelative, isSourceFile } from '../project/paths.js';
import type { Package, Project } from '../project/project.js';
import type { Contents } from './contents.js';
import { isAddon, loadsOwnAddon } from './native.js';

/** Decides for each import whether its module goes into the bundle, lies beside it, or is left out. */
export class ImportResolver {
  /** The packages that something asks for other than as an optional peer. */
  readonly #wanted: Set<string>;
  readonly #leftOut = new Set<string>();

  constructor(
    private readonly contents: Contents,
    private readonly project: Project,
  ) {
    this.#wanted = new Set(Object.keys(contents.application.json.dependencies ?? {}));
  }

  /** Whether an optional peer was left out before it turned out to be wanted. The bundle must then be made again. */
  takeBackOmissions(): boolean {
    const wasWrong = [...this.#leftOut].some((name) => this.#wanted.has(name));
    this.#leftOut.clear();
    return wasWrong;
  }

  /** The module for an import. `kind` is how it is written. */
  resolve(specifier: string, importer: string, kind: string): PartialResolvedId {
    const { contents, project } = this;
    const external = { id: specifier, external: true };
    if (isBuiltin(specifier)) return external;
    const format: ModuleFormat = kind === 'require-call' ? 'commonjs' : 'module';
    const file = project.resolve('code', specifier, importer, format);
    const dependent = contents.layout.ownerOf(importer);
    if (file === undefined) {
      // Libraries try optional packages, and get the same error as they would with no build.
      const isRequired = kind === 'import-statement' || (dependent === contents.application && isRelative(specifier));
      if (!isRequired) return external;
      throw new CompileError(`${importer} imports '${specifier}', which cannot be found.`);
    }

    const owner = contents.layout.ownerOf(file);
    const name = packageNameIn(specifier);
    const isOtherPackage = owner !== dependent && findInstalled(name, join(importer, '..'), project) === owner;
    if (isOtherPackage && this.#isUnwanted(name, dependent)) return external;
    if (isOtherPackage && isAddon(owner) && specifier === name) {
      contents.addAddon(name, owner);
      return external;
    }
    if (isOtherPackage && loadsOwnAddon(owner)) {
      contents.layout.copy(owner, name);
      return besideBundle(contents.layout.pathOf(file));
    }
    if (file.endsWith('.node')) return besideBundle(contents.addFile(file));
    const scope = project.packageOf(file, () => true);
    // Scanning relies on a file's decorators being run, whatever its package says about side effects.
    const moduleSideEffects = isSourceFile(file) || undefined;
    return { id: file, moduleSideEffects, packageJsonPath: scope && join(scope.directory, 'package.json') };
  }

  /** A development dependency of the project is installed too, and would only make the bundle slower to load. */
  #isUnwanted(name: string, dependent: Package): boolean {
    if (!dependent.json.peerDependenciesMeta?.[name]?.optional) this.#wanted.add(name);
    if (!this.#wanted.has(name)) this.#leftOut.add(name);
    return !this.#wanted.has(name);
  }
}

function besideBundle(path: string): PartialResolvedId {
  return { id: `./${posix.relative('lib', path)}`, external: true };
}

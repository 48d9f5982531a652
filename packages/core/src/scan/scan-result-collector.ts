import type { ScanFilter } from '../definitions/contracts/scan-options.js';
import { declarationOf } from '../definitions/declarations/declaration.js';
import { discoverableClasses, notePassedFile } from '../definitions/declarations/discoverable.js';
import { recordExportedClass } from '../definitions/declarations/replaced-classes.js';
import { isBundled } from '../metadata/bundled.js';
import { append } from '../support/graph/paths.js';
import { type Class, isClassSyntax } from '../support/token.js';
import { createClassMatcher } from './filters.js';
import { currentUnexportedClasses } from './reloads.js';
import { currentBuild } from '../metadata/build.js';
import { compiledLineageOf } from '../metadata/compiled-class.js';

/** A file that a scan has read. */
export interface ScannedFile {
  /** Its real path. For a module from the `modules` option that is not on disk, its key. */
  readonly path: string;
  /** True for the entry file and the main class's file. They are not loaded, but their components are found. */
  readonly isMain: boolean;
  /** The classes that were found in it, exported or not. */
  readonly classes: Class[];
  /** Those of `classes` that no scanned file exports. */
  readonly unexported: Class[];
  /** The classes and functions that it exports and that are no components. A starter can warn of a missing decorator. */
  readonly otherExports: readonly Class[];
}

/** What a scan found. */
export interface ScanResult {
  /** Components, and boot's initializers and listeners, in the order of their files. */
  readonly classes: readonly Class[];
  readonly files: readonly ScannedFile[];
}

interface LoadedFile {
  readonly path: string;
  readonly isMain: boolean;
  /** Changes when the file is evaluated again. */
  readonly identity: unknown;
  readonly exported: readonly Class[];
}

/** Collects the discoverable classes of loaded files. */
export class ScanResultCollector {
  readonly #files: LoadedFile[] = [];
  readonly #isIncluded: ((type: Class) => boolean) | undefined;
  readonly #isExcluded: (type: Class) => boolean;

  constructor(filter: ScanFilter) {
    this.#isIncluded = filter.includeClasses && createClassMatcher(filter, 'includeClasses');
    this.#isExcluded = createClassMatcher(filter, 'excludeClasses');
  }

  /** Adds a file with its exports. */
  add(path: string, exports: unknown): void {
    // `import()` puts a CommonJS file's exports under `default`.
    const nested = (exports as { default?: unknown } | undefined)?.default;
    const exported = typeof exports === 'function' ? [exports as Class] : [];
    for (const [name, value] of Object.entries(Object(exports) as object)) {
      if (typeof value !== 'function') continue;
      exported.push(value as Class);
      recordExportedClass(value as Class, name, path);
    }
    for (const value of typeof nested === 'object' ? Object.values(nested ?? {}) : []) {
      if (typeof value === 'function') exported.push(value as Class);
    }
    this.#files.push({ path, isMain: false, identity: exports, exported });
  }

  /** Adds a file that is still running, so that its exports cannot be read. */
  addMain(path: string): void {
    this.#files.push({ path, isMain: true, identity: cachedModule(path), exported: [] });
  }

  /** Adds the classes that the files declare without exporting them, and gives the result. */
  finish(): ScanResult {
    const allExported = new Set(this.#files.flatMap(({ exported }) => exported));
    const included = this.#findIncluded(allExported);
    const unexportedByFile = findUnexported(allExported);
    const notYetListed = new Set(allExported);

    const files = this.#files.map(({ path, isMain, identity, exported }): ScannedFile => {
      const discoverable = exported.filter(isDiscoverable);
      const evaluation = { identity, exported: discoverable, unexported: unexportedByFile.get(path) ?? [] };
      const unexported = currentUnexportedClasses(path, evaluation).filter((type) => !this.#isExcluded(type));
      // A class that several files export is listed under the first.
      const own = exported.filter((type) => notYetListed.delete(type));
      const isComponent = (type: Class): boolean => included.has(type) || isDiscoverable(type);
      const listed = own.filter((type) => isComponent(type) && !this.#isExcluded(type));
      const otherExports = own.filter((type) => !isComponent(type));
      if (isMain && !isBundled()) {
        notePassedFile(
          path,
          (type) => cachedModule(path) !== identity || unexported.some((it) => it.name === type.name),
        );
      }
      return { path, isMain, classes: [...listed, ...unexported], unexported, otherExports };
    });
    return { classes: files.flatMap(({ classes }) => classes), files };
  }

  /** The classes that `includeClasses` matches, except those that are only the base class of another. */
  #findIncluded(exported: ReadonlySet<Class>): Set<Class> {
    if (!this.#isIncluded) return new Set();
    const matches = [...exported].filter(isClassSyntax).filter(this.#isIncluded);
    return new Set(matches.filter((base) => !matches.some((type) => type.prototype instanceof base)));
  }
}

/** The discoverable classes that were declared at the top level of a file and are not exported, by file. */
function findUnexported(exported: ReadonlySet<Class>): Map<string, Class[]> {
  const byFile = new Map<string, Class[]>();
  // In a bundle every class is declared in the same file, even a library's. Only a build notes where each came from.
  const isBuild = currentBuild() !== undefined;
  for (const type of isBundled() && !isBuild ? [] : discoverableClasses()) {
    if (exported.has(type) || !isDiscoverable(type)) continue;
    const { origin } = declarationOf(type)!;
    const file = isBuild ? compiledLineageOf(type)[0]?.record.sourcePath : origin?.file;
    if (file && !origin?.isInsideFunction) append(byFile, file, type);
  }
  return byFile;
}

function cachedModule(path: string): unknown {
  return isBundled() ? undefined : require.cache[path];
}

function isDiscoverable(type: Class): boolean {
  const declaration = declarationOf(type);
  return declaration?.discoverable === true && declaration.type === type && !declaration.deferredImportSelector;
}

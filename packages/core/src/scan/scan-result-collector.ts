import { isBundled } from '../metadata/bundled.js';
import { declarationOf } from '../definitions/declarations/declaration.js';
import { discoverableClasses, notePassedFile } from '../definitions/declarations/discoverable.js';
import type { Class } from '../support/token.js';

/** A file that a scan took in. */
export interface ScannedFile {
  /** Its real path; for a module that was handed over and lies nowhere on disk, its key. */
  readonly path: string;
  /** The entry file and the main class's file are not loaded, although what they have declared is found. */
  readonly isMain: boolean;
  /** What it declares, exported or not. */
  readonly classes: Class[];
  /** Those of `classes` that no scanned file exports. */
  readonly unexported: Class[];
}

/** What a scan found. */
export interface ScanResult {
  /** Components, and the classes that only boot knows, in the order of their files. */
  readonly classes: readonly Class[];
  readonly files: readonly ScannedFile[];
}

/** Gathers the discoverable classes of loaded files. */
export class ScanResultCollector {
  readonly #files = new Map<string, ScannedFile>();
  readonly #found = new Set<Class>();

  /** Takes what a file exports. */
  add(path: string, exports: unknown): void {
    // `import()` puts a CommonJS file's exports under `default`.
    const nested = (exports as { default?: unknown } | undefined)?.default;
    const values = [exports].concat(valuesOf(exports), typeof nested === 'object' ? valuesOf(nested) : []);
    const classes = values.filter((value) => typeof value === 'function' && this.#take(value as Class)) as Class[];
    this.#files.set(path, { path, isMain: false, classes, unexported: [] });
  }

  /** Notes a file that is already running and so cannot be asked for its exports. */
  addMain(path: string): void {
    this.#files.set(path, { path, isMain: true, classes: [], unexported: [] });
  }

  /** Adds the classes that the files declare without exporting them, and gives the result. */
  finish(): ScanResult {
    const files = [...this.#files.values()];
    // In a bundle every class, a library's too, is declared in the one file.
    if (!isBundled()) {
      for (const type of discoverableClasses().filter((each) => this.#isWanted(each))) {
        const { origin } = declarationOf(type)!;
        const file = this.#files.get(origin?.position?.file ?? '');
        if (!file || origin?.isInsideFunction) continue;
        file.classes.push(type);
        file.unexported.push(type);
      }
      for (const { path, isMain } of files) if (isMain) notePassedFile(path);
    }
    return { classes: files.flatMap(({ classes }) => classes), files };
  }

  #take(type: Class): boolean {
    return this.#isWanted(type) && Boolean(this.#found.add(type));
  }

  #isWanted(type: Class): boolean {
    if (this.#found.has(type)) return false;
    const declaration = declarationOf(type);
    return declaration?.discoverable === true && !declaration.deferredImportSelector;
  }
}

function valuesOf(exports: unknown): unknown[] {
  return Object.values(Object(exports) as object);
}

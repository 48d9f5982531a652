import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { StallDetector } from '../support/async/stall-detector.js';
import { hasModuleSyntax } from './source/shortcuts.js';

declare const jest: unknown;

/** How long a batch import may take, in milliseconds, before the files are imported one by one. */
const BATCH_TIMEOUT = 2000;

/**
 * Loads files as the application's own imports would, so that each is evaluated once: `import()` for an ES module, and
 * `require` for CommonJS and under Jest. An instance caches the `package.json` files that it reads.
 */
export class ModuleLoader {
  readonly #packageTypes = new Map<string, string | undefined>();

  /** A file's exports: directly for CommonJS, and as a promise for an ES module. */
  load(file: string): unknown {
    const importFile = (): Promise<unknown> => importUrl(pathToFileURL(file).href);
    if (typeof jest === 'undefined') return this.#isModule(file) ? importFile() : require(file);
    try {
      return require(file);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_REQUIRE_ESM') return importFile();
      throw error;
    }
  }

  /**
   * Imports many ES modules through one generated module, so that Node reads them in parallel and runs them in order.
   * Gives `undefined` if a file is CommonJS, or if the import fails or is slow. The caller then loads the files one by
   * one, which gives the same error or wait and shows which file causes it.
   */
  async importAll(files: readonly string[]): Promise<unknown[] | undefined> {
    if (files.length < 2 || typeof jest !== 'undefined' || '__vitest_worker__' in globalThis) return undefined;
    const detector = new StallDetector({
      createError: (cause) => new Error(cause),
      limits: (waited) => ({ timeLeft: BATCH_TIMEOUT - waited }),
    });
    try {
      if (!files.every((file) => this.#isModule(file))) return undefined;
      const lines = files.map(
        (file, index) => `export * as m${index} from ${JSON.stringify(pathToFileURL(file).href)};`,
      );
      const url = `data:text/javascript,${encodeURIComponent(lines.join('\n'))}`;
      const modules = await detector.guard(() => importUrl(url));
      return files.map((_, index) => modules[`m${index}`]);
    } catch {
      return undefined;
    }
  }

  #isModule(file: string): boolean {
    if (/\.[cm][jt]s$/.test(file)) return file.at(-3) === 'm';
    const type = this.#packageTypeOf(dirname(file));
    if (type !== undefined) return type === 'module';
    // Without a `type`, Node decides by the syntax. A TypeScript loader that hooks `require` compiles to CommonJS.
    return !(/\.tsx?$/.test(file) && '.ts' in require.extensions) && hasModuleSyntax(readFileSync(file, 'utf8'));
  }

  #packageTypeOf(folder: string): string | undefined {
    if (this.#packageTypes.has(folder)) return this.#packageTypes.get(folder);
    const manifest = join(folder, 'package.json');
    const type = existsSync(manifest)
      ? (JSON.parse(readFileSync(manifest, 'utf8').replace(/^\uFEFF/, '')) as { type?: string }).type
      : dirname(folder) === folder
        ? undefined
        : this.#packageTypeOf(dirname(folder));
    this.#packageTypes.set(folder, type);
    return type;
  }
}

function importUrl(url: string): Promise<Record<string, unknown>> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ url) as Promise<Record<string, unknown>>;
}

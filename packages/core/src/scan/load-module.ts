import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { onIdle } from '../support/async/idle.js';
import { deferred } from '../support/async/promises.js';
import { hasModuleSyntax } from './source-text.js';

declare const jest: unknown;

/** How long files may load together before they are watched one by one, in milliseconds. */
const PATIENCE = 2000;

/**
 * Loads files as the application's own imports would, so that each is evaluated once: `import()` for an ES module, and
 * `require` for CommonJS and under Jest. One instance remembers the `package.json` files that it has read.
 */
export class ModuleLoader {
  readonly #types = new Map<string, string | undefined>();

  /** A file's exports: at once for CommonJS, and as a promise for an ES module. */
  load(file: string): unknown {
    const importIt = (): Promise<unknown> => importUrl(pathToFileURL(file).href);
    if (typeof jest === 'undefined') return this.#isModule(file) ? importIt() : require(file);
    try {
      return require(file);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_REQUIRE_ESM') return importIt();
      throw error;
    }
  }

  /**
   * The exports of many ES modules, through one module that imports them all: Node then reads them side by side, and
   * runs them in order. It gives `undefined` for other files, and where that fails or lingers. Loading each in turn
   * then meets the same error or the same wait, and can tell whose it is.
   */
  async importTogether(files: readonly string[]): Promise<unknown[] | undefined> {
    if (files.length < 2 || typeof jest !== 'undefined' || '__vitest_worker__' in globalThis) return undefined;
    const givenUp = deferred<undefined>();
    const giveUp = (): void => givenUp.resolve(undefined);
    const timer = setTimeout(giveUp, PATIENCE).unref();
    const stopWatching = onIdle(giveUp);
    try {
      if (!files.every((file) => this.#isModule(file))) return undefined;
      const lines = files.map(
        (file, index) => `export * as m${index} from ${JSON.stringify(pathToFileURL(file).href)};`,
      );
      const url = `data:text/javascript,${encodeURIComponent(lines.join('\n'))}`;
      const all = await Promise.race([importUrl(url), givenUp.promise]);
      return all && files.map((_, index) => all[`m${index}`]);
    } catch {
      return undefined;
    } finally {
      clearTimeout(timer);
      stopWatching();
    }
  }

  #isModule(file: string): boolean {
    if (/\.[cm][jt]s$/.test(file)) return file.at(-3) === 'm';
    const type = this.#typeOf(dirname(file));
    if (type !== undefined) return type === 'module';
    // Node looks at the syntax here. A TypeScript loader that hooks `require` compiles such a file to CommonJS.
    return !(/\.tsx?$/.test(file) && '.ts' in require.extensions) && hasModuleSyntax(readFileSync(file, 'utf8'));
  }

  #typeOf(folder: string): string | undefined {
    if (this.#types.has(folder)) return this.#types.get(folder);
    const manifest = join(folder, 'package.json');
    const type = existsSync(manifest)
      ? (JSON.parse(readFileSync(manifest, 'utf8').replace(/^\uFEFF/, '')) as { type?: string }).type
      : dirname(folder) === folder
        ? undefined
        : this.#typeOf(dirname(folder));
    this.#types.set(folder, type);
    return type;
  }
}

function importUrl(url: string): Promise<Record<string, unknown>> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ url) as Promise<Record<string, unknown>>;
}

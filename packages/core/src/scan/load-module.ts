import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hasModuleSyntax } from './source-text.js';

declare const jest: unknown;

/**
 * Loads files as the application's own imports would, so that each is evaluated once: `import()` for an ES module, and
 * `require` for CommonJS and under Jest. One instance remembers the `package.json` files that it has read.
 */
export class ModuleLoader {
  readonly #types = new Map<string, string | undefined>();

  /** A file's exports: at once for CommonJS, and as a promise for an ES module. */
  load(file: string, source?: string): unknown {
    const importIt = (): Promise<unknown> =>
      import(/* webpackIgnore: true */ /* @vite-ignore */ pathToFileURL(file).href);
    if (typeof jest === 'undefined') return this.#isModule(file, source) ? importIt() : require(file);
    try {
      return require(file);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_REQUIRE_ESM') return importIt();
      throw error;
    }
  }

  #isModule(file: string, source: string | undefined): boolean {
    if (/\.[cm][jt]s$/.test(file)) return file.at(-3) === 'm';
    const type = this.#typeOf(dirname(file));
    if (type !== undefined) return type === 'module';
    // Node looks at the syntax here. A TypeScript loader that hooks `require` compiles such a file to CommonJS.
    return (
      !(/\.tsx?$/.test(file) && '.ts' in require.extensions) && hasModuleSyntax(source ?? readFileSync(file, 'utf8'))
    );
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

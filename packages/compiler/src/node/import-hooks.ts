import { fileURLToPath, pathToFileURL } from 'node:url';
import { isSourceFile } from '../project/paths.js';
import type { SourceLoader } from './source-loader.js';

interface ResolveContext {
  readonly parentURL?: string | undefined;
  readonly conditions: readonly string[];
}

/** Hooks for `import`. Each passes on what the next gives, so they serve Node's sync and async interfaces alike. */
export interface ImportHooks {
  readonly resolve: <C extends ResolveContext, R>(
    specifier: string,
    context: C,
    next: (specifier: string, context: C) => R,
  ) => R | object;
  readonly load: <C, R>(url: string, context: C, next: (url: string, context: C) => R) => R | object;
}

/** The hooks that let `import` load TypeScript. `entry` is the real path of the process's main file. */
export function createImportHooks(loader: SourceLoader, entry: string | undefined): ImportHooks {
  return {
    resolve(specifier, context, next) {
      const importer = fileOf(context.parentURL);
      const format = [...context.conditions].includes('require') ? 'commonjs' : 'module';
      const file = importer && loader.resolve(specifier, importer, format);
      return file ? { url: pathToFileURL(file).href, shortCircuit: true } : next(specifier, context);
    },
    load(url, context, next) {
      const file = fileOf(url);
      if (!file || !isSourceFile(file)) return next(url, context);
      const source =
        loader.formatOf(file) === 'module' ? loader.compile(file) : loader.wrapCommonJs(file, file === entry);
      return { format: 'module', source, shortCircuit: true };
    },
  };
}

function fileOf(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}

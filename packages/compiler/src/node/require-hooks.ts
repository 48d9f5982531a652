import Module from 'node:module';
import type { SourceLoader } from './source-loader.js';

/** The parts of the CommonJS loader that every compiler hook uses. Node.js 20 has no public way to hook `require`. */
interface CommonJsLoader {
  _resolveFilename: (
    specifier: string,
    importer: { filename?: string | null } | undefined,
    ...rest: unknown[]
  ) => string;
  _extensions: Record<
    string,
    (module: { _compile(code: string, file: string, format: string): void }, file: string) => void
  >;
}

/** Lets `require` load TypeScript. */
export function hookRequire(loader: SourceLoader): void {
  const commonJs = Module as unknown as CommonJsLoader;
  const resolveFilename = commonJs._resolveFilename;
  commonJs._resolveFilename = (specifier, importer, ...rest) => {
    const hasOwnPaths = (rest[1] as { paths?: unknown } | undefined)?.paths !== undefined;
    const file = importer?.filename && !hasOwnPaths && loader.resolve(specifier, importer.filename, 'commonjs');
    return file || resolveFilename.call(commonJs, specifier, importer, ...rest);
  };
  for (const extension of ['.ts', '.tsx', '.cts', '.mts']) {
    commonJs._extensions[extension] = (module, file) =>
      module._compile(loader.compile(file), file, loader.formatOf(file));
  }
}

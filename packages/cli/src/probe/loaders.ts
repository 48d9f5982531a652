import Module from 'node:module';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { initialize, resolve } from '../import-hooks.js';
import { isTypeScript } from '../typescript/extensions.js';
import type { Request } from './protocol.js';
import { redirect } from './redirects.js';

/** The parts of the CommonJS loader that every compiler hook uses. Node 20 has no public way to hook `require`. */
interface CommonJsLoader {
  _resolveFilename: (
    specifier: string,
    importer: { filename?: string | null } | undefined,
    ...rest: unknown[]
  ) => string;
  _extensions: Record<string, (module: { _compile(code: string, file: string): void }, file: string) => void>;
}

/** Makes `require` and `import` load the compiled sources and apply the redirects. */
export function installLoaders(request: Request): void {
  const { entry, query, compiler } = request;
  if (compiler) Module.createRequire(entry)(compiler.file);
  if ((compiler || !isTypeScript(entry)) && query.stage !== 'scan') return;
  hookRequire(request);
  // The compiler's hooks are synchronous where they can be, and those are asked before all asynchronous ones.
  const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
  if (compiler && registerHooks) {
    void initialize(request);
    registerHooks({ resolve });
  } else Module.register(pathToFileURL(require.resolve('#import-hooks')), { data: request });
}

function hookRequire(request: Request): void {
  const loader = Module as unknown as CommonJsLoader;
  const resolveFilename = loader._resolveFilename;
  loader._resolveFilename = (specifier, importer, ...rest) =>
    (importer?.filename && redirect(request, specifier, importer.filename)) ||
    resolveFilename.call(loader, specifier, importer, ...rest);

  // A scan treats `.ts` files as CommonJS if they have a hook, so hooks are set only for CommonJS sources.
  const files = Object.keys(request.sources).filter((file) => request.sources[file]!.format === 'commonjs');
  for (const extension of new Set(files.map(extname))) {
    const next = loader._extensions[extension] ?? loader._extensions['.js']!;
    loader._extensions[extension] = (module, file) => {
      const source = request.sources[file];
      return source ? module._compile(source.code, file) : next(module, file);
    };
  }
}

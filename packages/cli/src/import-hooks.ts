// The hooks of the ES module loader. Node runs them on a thread of their own.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Request } from './probe/protocol.js';
import { redirect } from './probe/redirects.js';

let request: Request;

/** Receives the request from the main thread. */
export const initialize: InitializeHook<Request> = (data) => void (request = data);

/** Applies the redirects to compiled sources and to the empty index. */
export const resolve: ResolveHook = (specifier, context, next) => {
  const importer = fileOf(context.parentURL);
  const file = importer && redirect(request, fileOf(specifier) ?? specifier, importer);
  return file ? { url: pathToFileURL(file).href, shortCircuit: true } : next(specifier, context);
};

/** Gives the compiled code for a TypeScript file. */
export const load: LoadHook = (url, context, next) => {
  const source = request.sources[fileOf(url) ?? ''];
  return source ? { format: source.format, source: source.code, shortCircuit: true } : next(url, context);
};

function fileOf(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}

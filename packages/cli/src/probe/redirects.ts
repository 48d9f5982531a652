import { dirname, isAbsolute, resolve } from 'node:path';
import { sourceNames, withoutExtension } from '../typescript/extensions.js';
import type { Request } from './protocol.js';

/** The file that an import leads to where Node would not find it by itself: compiled TypeScript, or the empty index. */
export function redirect({ sources, query }: Request, specifier: string, importer: string): string | undefined {
  const imports = sources[importer]?.imports ?? {};
  const resolved = Object.hasOwn(imports, specifier) ? imports[specifier] : undefined;
  const isPath = /^\.\.?\//.test(specifier) || isAbsolute(specifier);
  const target = resolved ?? (isPath ? resolve(dirname(importer), specifier) : undefined);
  if (target === undefined) return undefined;
  if (query.stage === 'scan' && withoutExtension(target) === withoutExtension(query.indexFile)) {
    return require.resolve('#empty-index');
  }
  return resolved ?? sourceNames(target).find((file) => Object.hasOwn(sources, file));
}

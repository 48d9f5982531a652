import { resolve } from 'node:path';
import { Compiler } from './compile/compiler.js';
import type { PluginOptions } from './plugins/options.js';
import { hashOf } from './project/project.js';

/** What Jest tells a transformer about a file. */
interface FileOptions {
  readonly supportsStaticESM?: boolean;
  readonly instrument?: boolean;
  readonly configString?: string;
}

interface Transformer {
  process(text: string, file: string, options: FileOptions): { code: string; map: string };
  getCacheKey(text: string, file: string, options: FileOptions): string;
}

/** The compiler as a transformer for Jest. */
function createTransformer({ tsconfig }: PluginOptions = {}): Transformer {
  const process: Transformer['process'] = (text, file, { supportsStaticESM }) => {
    const format = supportsStaticESM ? 'module' : 'commonjs';
    const { code, map } = new Compiler(tsconfig && resolve(tsconfig)).compile(text, { file, format, isForJest: true });
    return { code, map };
  };
  return {
    process,
    // The result depends on other files too, which the compiler's own cache keeps track of.
    getCacheKey: (text, file, options) =>
      hashOf(JSON.stringify([process(text, file, options), options.instrument, options.configString])),
  };
}

export = { createTransformer };

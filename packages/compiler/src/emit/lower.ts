import type * as Swc from '@swc/core';
import { CompileError } from '../project/compile-error.js';
import type { ModuleFormat } from '../project/module-resolver.js';
import type { EmitOptions } from '../project/tsconfig.js';

/** JavaScript, with its source map as JSON. */
export interface Output {
  readonly code: string;
  readonly map: string;
}

/** What SWC is told besides the project's settings. */
export interface LowerOptions {
  readonly file: string;
  readonly format: ModuleFormat;
  /** Hoists `jest.mock()`, and leaves no `import()` in CommonJS, which Jest cannot run. */
  readonly isForJest?: boolean | undefined;
}

/** SWC. A run that finds every file in the cache never loads it. */
export function loadSwc(): typeof Swc {
  return require('@swc/core') as typeof Swc;
}

/** Strips the types of a text and lowers its decorators. `input.map` leads from that text to the user's. */
export function lower(input: Output, { file, format, isForJest }: LowerOptions, emit: EmitOptions): Output {
  const transform = {
    legacyDecorator: emit.legacyDecorators,
    decoratorMetadata: emit.decoratorMetadata,
    ...(!emit.legacyDecorators && { decoratorVersion: '2023-11' as const }),
    useDefineForClassFields: emit.defineClassFields,
    verbatimModuleSyntax: emit.verbatimModuleSyntax,
    react: emit.jsx,
    hidden: { jest: isForJest },
  };
  try {
    const { code, map } = loadSwc().transformSync(input.code, {
      filename: file,
      swcrc: false,
      configFile: false,
      sourceMaps: true,
      inputSourceMap: input.map,
      module:
        format === 'module'
          ? { type: 'nodenext' }
          : { type: 'commonjs', ignoreDynamic: emit.keepsDynamicImport && !isForJest },
      jsc: {
        target: 'es2023',
        keepClassNames: true,
        parser: { syntax: 'typescript', decorators: true, tsx: file.endsWith('x') },
        experimental: { keepImportAttributes: true },
        transform,
      },
    });
    return { code, map: map! };
  } catch (error) {
    const [problem] = String((error as Error).message ?? error).split('\nCaused by:');
    throw new CompileError(`${file} cannot be compiled:\n${problem!.trimEnd()}`);
  }
}

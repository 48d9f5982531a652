import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createFilesMatcher, createPathsMatcher, type TsConfigResult } from 'get-tsconfig';
import { CompileError } from './compile-error.js';
import { memoize } from './memoize.js';
import { ancestorsOf, isInstalled } from './paths.js';
import { readTsconfig, type TsconfigFile } from './tsconfig-file.js';

/** What a `tsconfig.json` says about the code that is emitted. */
export interface EmitOptions {
  readonly legacyDecorators: boolean;
  readonly decoratorMetadata: boolean;
  readonly defineClassFields: boolean;
  readonly verbatimModuleSyntax: boolean;
  readonly strictNullChecks: boolean;
  /** Whether `import()` in a CommonJS file stays as it is, rather than becoming a `require`. */
  readonly keepsDynamicImport: boolean;
  readonly jsx: { runtime: 'automatic' | 'classic'; importSource?: string; pragma?: string; pragmaFrag?: string };
}

/** The settings that a file is compiled with. */
export interface Tsconfig {
  readonly emit: EmitOptions;
  /** The file, and those that it extends. */
  readonly files: readonly string[];
  /** Its `customConditions`. */
  readonly conditions: readonly string[];
  /** The absolute paths that `paths` and `baseUrl` give a specifier. */
  aliasesOf(specifier: string): readonly string[];
}

type CompilerOptions = NonNullable<TsConfigResult['config']['compilerOptions']>;

const WITHOUT_TSCONFIG: Tsconfig = {
  emit: emitOptionsOf({ experimentalDecorators: true, emitDecoratorMetadata: true, module: 'nodenext' }),
  files: [],
  conditions: [],
  aliasesOf: () => [],
};

/** Finds the `tsconfig.json` of each file, and reads each once. */
export class Tsconfigs {
  readonly #nearest = new Map<string, string | undefined>();
  readonly #parsed = new Map<string, TsconfigFile>();
  readonly #settings = new Map<TsConfigResult, Tsconfig>();

  /** `chosen` takes the place of the nearest file, for the sources that are not installed. */
  constructor(private readonly chosen?: string) {}

  /** The settings of the nearest `tsconfig.json`, or of the project that it refers to for this file. */
  of(file: string): Tsconfig {
    const path = this.chosen && !isInstalled(file) ? this.chosen : this.#nearestTo(dirname(file));
    if (!path) return WITHOUT_TSCONFIG;
    const project = this.#projectOf(file, this.#parse(path));
    return memoize(this.#settings, project, () => settingsOf(project));
  }

  #nearestTo(folder: string): string | undefined {
    return memoize(this.#nearest, folder, () =>
      ancestorsOf(folder)
        .map((each) => join(each, 'tsconfig.json'))
        .find((path) => existsSync(path)),
    );
  }

  #projectOf(file: string, nearest: TsconfigFile): TsconfigFile {
    const { references = [] } = nearest.config;
    const includesFile = (project: TsConfigResult): boolean => createFilesMatcher(project)(file) !== undefined;
    if (references.length === 0 || includesFile(nearest)) return nearest;
    const referenced = references.map(({ path }) => {
      const target = resolve(dirname(nearest.path), path);
      const isFolder = statSync(target, { throwIfNoEntry: false })?.isDirectory();
      return this.#parse(isFolder ? join(target, 'tsconfig.json') : target);
    });
    return referenced.find(includesFile) ?? nearest;
  }

  #parse(path: string): TsconfigFile {
    return memoize(this.#parsed, path, () => readTsconfig(path));
  }
}

function settingsOf(project: TsconfigFile): Tsconfig {
  const options = project.config.compilerOptions ?? {};
  try {
    return {
      emit: emitOptionsOf(options),
      files: project.files,
      conditions: options.customConditions ?? [],
      aliasesOf: createPathsMatcher(project) ?? (() => []),
    };
  } catch (cause) {
    throw new CompileError(`${project.path} has "paths" that cannot be used: ${(cause as Error).message}`);
  }
}

function emitOptionsOf(options: CompilerOptions): EmitOptions {
  const legacyDecorators = options.experimentalDecorators ?? false;
  return {
    legacyDecorators,
    decoratorMetadata: legacyDecorators && (options.emitDecoratorMetadata ?? false),
    defineClassFields: options.useDefineForClassFields ?? !/^es(\d|201\d|202[01])$/i.test(options.target ?? ''),
    verbatimModuleSyntax: options.verbatimModuleSyntax ?? false,
    strictNullChecks: options.strictNullChecks ?? options.strict ?? false,
    keepsDynamicImport: !/^commonjs$/i.test(options.module ?? ''),
    jsx: {
      runtime: options.jsx === 'react' ? 'classic' : 'automatic',
      importSource: options.jsxImportSource,
      pragma: options.jsxFactory,
      pragmaFrag: options.jsxFragmentFactory,
    },
  };
}

import { dirname } from 'node:path';
import { ResolverFactory } from 'oxc-resolver';
import { memoize } from './memoize.js';
import { isDeclarationFile, isInstalled, isRelative } from './paths.js';
import type { Tsconfigs } from './tsconfig.js';

/** How Node.js evaluates a file. */
export type ModuleFormat = 'commonjs' | 'module';

/** What an import is followed for: the declarations of its types, or the code that runs. */
export type Purpose = 'types' | 'code';

const OPTIONS = {
  extensions: ['.ts', '.tsx', '.js', '.json', '.node'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
};

/** Some packages ship sources beside their code, and it is the code that runs. */
const INSTALLED_OPTIONS = { extensions: ['.js', '.json', '.node'] };

/** Resolves specifiers as TypeScript does, with `paths`, and with `.js` standing for `.ts`. */
export class ModuleResolver {
  readonly #base = new ResolverFactory();
  readonly #variants = new Map<string, ResolverFactory>();

  constructor(private readonly tsconfigs: Tsconfigs) {}

  /** The real path that a specifier leads to from a file of this format. */
  resolve(purpose: Purpose, specifier: string, importer: string, format: ModuleFormat): string | undefined {
    const tsconfig = isInstalled(importer) ? undefined : this.tsconfigs.of(importer);
    const conditions = ['node', format === 'module' ? 'import' : 'require'];
    const aliases = isRelative(specifier) ? [] : (tsconfig?.aliasesOf(specifier) ?? []);
    for (const request of [...aliases, specifier]) {
      const path =
        purpose === 'types'
          ? this.#types(request, importer, ['types', ...conditions, ...(tsconfig?.conditions ?? [])])
          : this.#code(request, importer, [...conditions, ...(tsconfig?.conditions ?? [])]);
      if (path) return path;
    }
    return undefined;
  }

  #types(request: string, importer: string, conditions: string[]): string | undefined {
    return this.#variant(conditions, OPTIONS).resolveDtsSync(importer, request).path;
  }

  #code(request: string, importer: string, conditions: string[]): string | undefined {
    const find = (options: object): string | undefined =>
      this.#variant(conditions, options).sync(dirname(importer), request).path;
    const found = find(OPTIONS);
    const path = found && isInstalled(found) ? (find(INSTALLED_OPTIONS) ?? found) : found;
    return path && !isDeclarationFile(path) ? path : undefined;
  }

  #variant(conditionNames: string[], options: object): ResolverFactory {
    const key = `${conditionNames.join()} ${options === OPTIONS}`;
    return memoize(this.#variants, key, () => this.#base.cloneWithOptions({ ...options, conditionNames }));
  }
}

import { readFileSync, writeSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { Compiler } from '../compile/compiler.js';
import type { ModuleFormat } from '../project/module-resolver.js';
import { isInstalled, isSourceFile } from '../project/paths.js';
import { filesIn } from '../project/project.js';
import { parse } from '../types/parse.js';
import { Symbols } from '../types/symbols.js';
import { TSCONFIG_VARIABLE } from './registration.js';

/** What the hooks of `import` and of `require` have in common. */
export class SourceLoader {
  readonly #compiler = new Compiler(process.env[TSCONFIG_VARIABLE]);
  readonly #reported = new Set<string>();

  /** The path of each of the project's files that is used goes to the descriptor `reportTo`. */
  constructor(private readonly reportTo?: number) {}

  /** The file that an import in a TypeScript file leads to, where Node.js would not find it by itself. */
  resolve(specifier: string, importer: string, format: ModuleFormat): string | undefined {
    if (isBuiltin(specifier) || /^[a-z]{2,}:|\?/.test(specifier)) return undefined;
    const isFromSource = isSourceFile(importer);
    if (!isFromSource && isInstalled(importer)) return undefined;
    const { project } = this.#compiler;
    const file = project.resolve('code', specifier, importer, format);
    if (file === undefined || isSourceFile(file)) return file;
    if (isFromSource) this.#report([file]);
    // Node.js knows best which of a package's files to load.
    const isAliased = isFromSource && project.tsconfigs.of(importer).aliasesOf(specifier).length > 0;
    return isFromSource && !isInstalled(file) && (isAliased || specifier.startsWith('.')) ? file : undefined;
  }

  /** The format that a file's extension or package gives it. */
  formatOf(file: string): ModuleFormat {
    return this.#compiler.project.formatOf(file);
  }

  /** A file's JavaScript, which ends with its source map. */
  compile(file: string): string {
    this.#report([file]);
    const { code, map, inputs } = this.#compiler.compile(readFileSync(file, 'utf8'), {
      file,
      format: this.formatOf(file),
    });
    if (this.reportTo !== undefined)
      this.#report([...filesIn(inputs), ...this.#compiler.project.tsconfigs.of(file).files]);
    return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}\n`;
  }

  /**
   * An ES module that stands for a CommonJS source. Node.js would look for the names of its exports in the
   * TypeScript, and would give it a `require` that knows no hooks.
   */
  wrapCommonJs(file: string, isMain: boolean): string {
    const { project } = this.#compiler;
    const exported = (): string[] =>
      new Symbols(project, 'value').exportedValues(parse(file, project.read(file)!).scope);
    const names = isMain ? [] : exported().filter((name) => name !== 'default');
    return [
      `import Module from 'node:module';`,
      `const all = Module._load(${JSON.stringify(file)}, undefined, ${isMain});`,
      'export default all;',
      ...names.map(
        (name, index) =>
          `const e${index} = all[${JSON.stringify(name)}]; export { e${index} as ${JSON.stringify(name)} };`,
      ),
    ].join('\n');
  }

  #report(files: readonly string[]): void {
    if (this.reportTo === undefined) return;
    for (const file of files) {
      if (isInstalled(file) || this.#reported.has(file)) continue;
      this.#reported.add(file);
      writeSync(this.reportTo, `${file}\n`);
    }
  }
}

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type ts from 'typescript';
import { createProject } from '../../../../test/support/project.js';

type Files = Record<string, string>;
type ProjectOptions = Parameters<typeof createProject>[1];
type RunOptions = Parameters<ReturnType<typeof createProject>['run']>[0];

const SHOP: Files = {
  'src/shop.ts': `
    import { Application } from '@vernal/boot';

    @Application()
    export class Shop {}`,
  'src/main.ts': `
    import { bootstrap } from '@vernal/boot';
    import { Shop } from './shop.js';

    void bootstrap(Shop);`,
};

/** A text without its first line break and its common indentation, so that line numbers can be read off a test. */
export function dedent(text: string): string {
  const [, indentation] = /^\n( *)/.exec(text) ?? [];
  return indentation === undefined ? text : `${text.replaceAll(`\n${indentation}`, '\n').slice(1)}\n`;
}

/** An application named Shop, with these files added to it or replacing its own. */
export function createShop(files: Files, options?: ProjectOptions) {
  const entries = Object.entries({ ...SHOP, ...files }).map(([path, text]) => [path, dedent(text)]);
  return createProject(Object.fromEntries(entries), options);
}

/** Starts a Shop that must fail, and gives all that it wrote to standard error. */
export async function reportOf(files: Files, options: ProjectOptions & RunOptions = {}): Promise<string> {
  const { code, stdout, stderr } = await createShop(files, options).run(options);
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining('failed to start') });
  expect(stdout).not.toContain('failed to start');
  return stderr;
}

/** Compares a whole report with `golden/<name>.txt`. Run with `UPDATE_GOLDEN=1` to write the files. */
export function expectGolden(name: string, report: string): void {
  const file = join(__dirname, 'golden', `${name}.txt`);
  if (process.env.UPDATE_GOLDEN) writeFileSync(file, report);
  expect(report).toBe(readFileSync(file, 'utf8'));
}

/** A component in a file of its own. */
export function component(declaration: string, ...imports: string[]): string {
  const used = declaration.match(/(?<=@)\w+|\b(all|named|lazy|token)(?=[(<])/g) ?? [];
  const vernal = `import { ${[...new Set(used)].join(', ')} } from '@vernal/boot';`;
  return [vernal, ...imports, '', dedent(declaration)].join('\n');
}

/** Drops the frames of Node and of Vernal, which change with their versions. */
export function ownFrames(report: string): string {
  return report.replace(/^ +at (?!.*[ (]src\/).*\n/gm, '');
}

/** Compiles some of a project's files again with tsc, whose output and source maps differ from swc's. */
export function compileWithTsc(directory: string, files: string[], options: ts.CompilerOptions): void {
  const { createProgram, ModuleKind, ScriptTarget } = jest.requireActual<typeof ts>('typescript');
  const defaults = { target: ScriptTarget.ES2023, module: ModuleKind.ES2022, experimentalDecorators: true };
  const folders = { rootDir: join(directory, 'src'), outDir: join(directory, 'dist') };
  const paths = files.map((file) => join(directory, file));
  createProgram(paths, { ...defaults, ...folders, noLib: true, noResolve: true, types: [], ...options }).emit();
}

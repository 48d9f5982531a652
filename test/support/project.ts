import { transformSync } from '@swc/core';
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';

/** The repository's top folder. */
export const repository = join(__dirname, '..', '..');

const cleanUps: (() => void)[] = [];
afterAll(() => {
  for (const cleanUp of cleanUps.splice(0).reverse()) cleanUp();
});

/** A temporary folder holding these files as they are. It is removed when the test file ends. */
export function createFolder(files: Record<string, string | Uint8Array> = {}) {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'vernal-')));
  cleanUps.push(() => rmSync(directory, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) write(join(directory, path), content);
  return directory;
}

interface ProjectOptions {
  /** The module format that `src/` is compiled to. */
  format?: 'commonjs' | 'module';
  /** `legacy` emits types; `legacy-untyped` and `standard` emit none. */
  decorators?: 'legacy' | 'legacy-untyped' | 'standard';
  /** Fields added to the generated `package.json`. */
  manifest?: object;
  /** Libraries of this repository's `node_modules` that the project can import, besides every Vernal package. */
  libraries?: string[];
}

interface RunOptions {
  args?: string[];
  env?: Record<string, string>;
  entry?: string;
  nodeArgs?: string[];
}

/** An application in a temporary folder, with each `src/**.ts` compiled to `dist/**.js` and a source map. */
export function createProject(files: Record<string, string | Uint8Array>, options: ProjectOptions = {}) {
  const { format = 'module', decorators = 'legacy', manifest, libraries = [] } = options;
  const directory = createFolder({
    'package.json': JSON.stringify({ name: 'app', type: format, dependencies: { '@vernal/boot': '*' }, ...manifest }),
    ...files,
  });
  const vernal = readdirSync(join(repository, 'packages')).map((name) => `@vernal/${name}`);
  for (const name of [...vernal, ...libraries]) {
    mkdirSync(dirname(join(directory, 'node_modules', name)), { recursive: true });
    symlinkSync(join(repository, 'node_modules', name), join(directory, 'node_modules', name), 'junction');
  }
  for (const [path, source] of Object.entries(files)) {
    if (/^src\/.*(?<!\.d)\.ts$/.test(path)) compile(directory, path, String(source), format, decorators);
  }
  const start = ({ args = [], env, entry = 'dist/main.js', nodeArgs = [] }: RunOptions = {}) =>
    startProcess(process.execPath, [...nodeArgs, entry, ...args], { cwd: directory, env });
  return { directory, start, run: (options?: RunOptions) => start(options).exited };
}

/** Starts a process that sees only `PATH` and the given variables. It is killed when the test file ends. */
export function startProcess(command: string, args: string[], { cwd, env }: { cwd: string; env?: object }) {
  const child = spawn(command, args, { cwd, env: { PATH: process.env.PATH, ...env } });
  cleanUps.push(() => child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const exited = new Promise<{ code: number | null; signal: string | null; stdout: string; stderr: string }>(
    (resolve, reject) => child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...output })),
  );

  /** Resolves with the match once standard output shows the pattern; rejects if the process ends first. */
  const waitFor = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout);
        if (!match) return;
        child.stdout.off('data', look);
        resolve(match);
      };
      child.stdout.on('data', look);
      look();
      exited.then(() => reject(new Error(`Ended without ${pattern}:\n${output.stdout}${output.stderr}`)), reject);
    });

  return { child, output, exited, waitFor };
}

function compile(directory: string, path: string, source: string, format: string, decorators: string) {
  const target = join(directory, path.replace(/^src/, 'dist').replace(/\.ts$/, '.js'));
  const { code, map } = transformSync(source, {
    swcrc: false,
    sourceMaps: true,
    sourceFileName: '../'.repeat(path.split('/').length - 1) + path,
    filename: join(directory, path),
    module: { type: format === 'module' ? 'es6' : 'commonjs' },
    jsc: {
      target: 'es2023',
      parser: { syntax: 'typescript', decorators: true },
      transform:
        decorators === 'standard'
          ? { decoratorVersion: '2023-11' }
          : { legacyDecorator: true, decoratorMetadata: decorators === 'legacy' },
    },
  });
  write(target, `${code}\n//# sourceMappingURL=${basename(target)}.map\n`);
  write(`${target}.map`, map!);
}

function write(file: string, content: string | Uint8Array) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

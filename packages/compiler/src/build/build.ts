import { fork } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { Compiler } from '../compile/compiler.js';
import { CompileError } from '../project/compile-error.js';
import { applicationPackageOf } from '../project/installed-packages.js';
import { bundle } from './bundle.js';
import { Contents } from './contents.js';
import type { Discovery } from './discovery.js';
import { filesIn, replaceFolder } from './output-folder.js';

const CODE_CACHE = 'lib/app.cache';

/** What `vernal build` was asked for. Paths are real and absolute. */
export interface BuildOptions {
  readonly entry: string;
  readonly out: string;
  readonly tsconfig: string | undefined;
  readonly discovery: Discovery;
  /** The application's arguments for the trial run, and how many milliseconds that may take. */
  readonly args: readonly string[];
  readonly timeout: number;
}

/** What a build holds besides its bundle. */
export interface BuildResult {
  /** The application's files that were copied. */
  readonly resources: readonly string[];
  /** The names of the packages that were copied rather than bundled. */
  readonly packages: readonly string[];
  readonly warnings: readonly string[];
}

/** Writes a folder that runs an application with nothing installed. */
export async function build(options: BuildOptions): Promise<BuildResult> {
  const { entry, out, tsconfig, discovery } = options;
  const compiler = new Compiler(tsconfig);
  const application = applicationPackageOf(entry, compiler.project);
  const contents = new Contents(application, compiler.project);
  const { code, map } = await bundle({ entry, discovery, compiler, contents });

  const { name, version } = application.json;
  const generated = {
    // With no `type`, Node.js tells the format of each copied JavaScript file from its syntax.
    'package.json': `${JSON.stringify({ name, version, private: true, main: 'main.js' }, undefined, 2)}\n`,
    'main.js': readAsset('main.js'),
    'lib/support.js': readAsset('support.js'),
    'lib/app.js': code,
    'lib/app.js.map': map,
  };
  const copied = contents.listFiles();
  const clash = Object.keys(generated).find((path) => copied.has(path));
  if (clash)
    throw new CompileError(`${copied.get(clash)} cannot be copied, because the build has a ${clash} of its own.`);

  await replaceFolder(out, async (draft) => {
    const prepare = (path: string): string => {
      mkdirSync(dirname(join(draft, path)), { recursive: true });
      return join(draft, path);
    };
    for (const [path, text] of Object.entries(generated)) writeFileSync(prepare(path), text);
    for (const [path, file] of copied) copyFileSync(file, prepare(path));
    await writeCodeCache(draft, options);
    // The application may have written beside its code as it loaded.
    const isOwn = (path: string): boolean => path === CODE_CACHE || Object.hasOwn(generated, path) || copied.has(path);
    for (const path of filesIn(draft)) if (!isOwn(path)) rmSync(join(draft, path));
  });
  return {
    resources: [...copied.keys()].filter((path) => !/^lib\/(native|node_modules)\//.test(path)).sort(),
    packages: [...new Set([...contents.layout.copies.values()].flatMap(({ json }) => json.name ?? []))].sort(),
    warnings: [...new Set(contents.warnings)],
  };
}

function readAsset(name: string): string {
  return readFileSync(join(__dirname, '..', 'assets', name), 'utf8');
}

/** The trial run also shows that the bundle loads. */
async function writeCodeCache(draft: string, { args, timeout }: BuildOptions): Promise<void> {
  const child = fork(require.resolve('#code-cache'), [join(draft, 'main.js'), ...args], {
    execArgv: [],
    // V8 refuses a cache that was written under other flags than the reader's.
    env: { ...process.env, NODE_OPTIONS: '' },
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    timeout,
    killSignal: 'SIGKILL',
  });
  let output = '';
  child.stderr!.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-20_000)));
  // A process that the application started may hold the pipe open.
  child.on('exit', () => setTimeout(() => child.stderr!.destroy(), 1000).unref());
  await once(child, 'close');
  if (existsSync(join(draft, CODE_CACHE))) return;
  const advice = 'If it reads a file by a computed path, list that under "vernal.build.resources" in package.json.';
  const problem = child.killed ? 'did not load in time. --timeout allows longer.' : `fails as it loads. ${advice}`;
  throw new CompileError(
    `Nothing was built, because the bundle ${problem}\n\n${output.replaceAll(draft + sep, '')}`.trimEnd(),
  );
}

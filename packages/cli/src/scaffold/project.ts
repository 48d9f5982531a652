import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CommandLineError } from '../errors.js';
import { displayPath, relativePath } from '../output/files.js';
import { toJson } from '../output/terminal.js';
import { VERSION } from '../version.js';
import { sourceFiles } from './sources.js';
import { SETTINGS, type Starter } from './starters.js';

/** What the user asked for. Paths are absolute. */
export interface ProjectOptions {
  readonly folder: string;
  readonly starters: readonly Starter[];
  readonly tarballs: string | undefined;
}

const TSCONFIG = {
  compilerOptions: {
    ...{ target: 'es2023', module: 'nodenext', types: ['node'], strict: true, skipLibCheck: true },
    ...{ experimentalDecorators: true, emitDecoratorMetadata: true },
    ...{ rootDir: 'src', outDir: 'dist', sourceMap: true },
  },
  include: ['src'],
};

const CLEAN_SCRIPT = `import { rmSync } from 'node:fs';

rmSync(new URL('../dist', import.meta.url), { recursive: true, force: true });
`;

const TEST_SCRIPT = `// Lists the test files itself, because Node.js 20 takes no glob and later versions take no folder.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const files = readdirSync('dist', { recursive: true })
  .filter((file) => /\\.(test|spec)\\.[cm]?js$/.test(file))
  .map((file) => join('dist', file));
if (files.length === 0) throw new Error('There is no *.test.ts file in src.');

const args = ['--enable-source-maps', '--test', ...process.argv.slice(2), ...files];
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
`;

/** The text of each file of a new project, by its path in the project. */
export function projectFiles(options: ProjectOptions): Record<string, string> {
  const { folder, starters } = options;
  const name = packageNameOf(basename(folder));
  const settings = [
    `vernal.application.name: '${name}'`,
    'greeting:\n  word: Hello',
    ...starters.flatMap((it) => SETTINGS[it] ?? []),
  ];
  return {
    'package.json': `${toJson(manifestOf(name, options))}\n`,
    'tsconfig.json': `${toJson(TSCONFIG)}\n`,
    '.gitignore': 'node_modules/\ndist/\n.env\n',
    'application.yml': `${settings.join('\n\n')}\n`,
    'scripts/clean.js': CLEAN_SCRIPT,
    'scripts/run-tests.js': TEST_SCRIPT,
    ...sourceFiles(starters),
  };
}

/** A name that npm accepts, and that needs no escaping anywhere. */
function packageNameOf(folderName: string): string {
  const words = folderName
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g);
  return words?.join('-') ?? 'app';
}

function manifestOf(name: string, options: ProjectOptions): object {
  const vernal = (...names: string[]): Record<string, string> =>
    Object.fromEntries(names.sort().map((each) => [`@vernal/${each}`, sourceOf(each, options)]));
  // The tarballs depend on core, which is in no registry, so it is listed too.
  const base = ['boot', 'autoconfigure', ...(options.tarballs ? ['core'] : [])];
  return {
    ...{ name, version: '0.1.0', private: true, type: 'module', engines: { node: '>=20.19' } },
    scripts: {
      // tsc does not delete the output of a removed source, and a scan would still find its components.
      prebuild: 'node scripts/clean.js',
      build: 'tsc',
      prestart: 'npm run --silent build',
      start: 'node --enable-source-maps dist/main.js',
      pretest: 'npm run --silent build',
      test: 'node scripts/run-tests.js',
      check: 'vernal check src/main.ts --strict',
    },
    dependencies: vernal(...base, ...options.starters.map((starter) => `starter-${starter}`)),
    devDependencies: { '@types/node': '^20.19.0', ...vernal('cli', 'test'), typescript: '~6.0' },
  };
}

function sourceOf(name: string, { folder, tarballs }: ProjectOptions): string {
  if (!tarballs) return `^${VERSION}`;
  const file = join(tarballs, `vernal-${name}-${VERSION}.tgz`);
  if (existsSync(file)) return `file:${relativePath(file, folder)}`;
  throw new CommandLineError(
    `There is no ${displayPath(file)}. In a clone of Vernal, \`npm run pack\` builds the tarballs.`,
  );
}

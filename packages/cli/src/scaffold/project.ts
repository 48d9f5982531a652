import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CommandLineError } from '../errors.js';
import { showPath, wayTo } from '../output/files.js';
import { toJson } from '../output/terminal.js';
import { VERSION } from '../version.js';
import { sourceFiles } from './sources.js';
import { SETTINGS, type Starter } from './starters.js';

/** What the user asked for. Paths are absolute. */
export interface Choices {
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

/** The text of each file of a new project, by its path in the project. */
export function projectFiles(choices: Choices): Record<string, string> {
  const { folder, starters } = choices;
  const name = packageNameOf(basename(folder));
  const settings = [
    `vernal.application.name: '${name}'`,
    'greeting:\n  word: Hello',
    ...starters.flatMap((it) => SETTINGS[it] ?? []),
  ];
  return {
    'package.json': `${toJson(manifestOf(name, choices))}\n`,
    'tsconfig.json': `${toJson(TSCONFIG)}\n`,
    '.gitignore': 'node_modules/\ndist/\n.env\n',
    'application.yml': `${settings.join('\n\n')}\n`,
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

function manifestOf(name: string, choices: Choices): object {
  const vernal = (...names: string[]): Record<string, string> =>
    Object.fromEntries(names.sort().map((each) => [`@vernal/${each}`, sourceOf(each, choices)]));
  // No registry can supply what one tarball needs of another, so core is named too.
  const base = ['boot', 'autoconfigure', ...(choices.tarballs ? ['core'] : [])];
  return {
    ...{ name, version: '0.1.0', private: true, type: 'module', engines: { node: '>=20.19' } },
    scripts: {
      build: 'tsc',
      prestart: 'tsc',
      start: 'node --enable-source-maps dist/main.js',
      pretest: 'tsc',
      test: 'node --enable-source-maps --test dist/*.test.js',
      check: 'vernal check src/main.ts',
    },
    dependencies: vernal(...base, ...choices.starters.map((starter) => `starter-${starter}`)),
    devDependencies: { '@types/node': '^20.19.0', ...vernal('cli', 'test'), typescript: '~6.0' },
  };
}

function sourceOf(name: string, { folder, tarballs }: Choices): string {
  if (!tarballs) return `^${VERSION}`;
  const file = join(tarballs, `vernal-${name}-${VERSION}.tgz`);
  if (existsSync(file)) return `file:${wayTo(file, folder)}`;
  throw new CommandLineError(
    `There is no ${showPath(file)}. In a clone of Vernal, \`npm run pack\` builds the tarballs.`,
  );
}

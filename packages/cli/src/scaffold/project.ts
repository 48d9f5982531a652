import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CommandLineError } from '../errors.js';
import { displayPath } from '../output/files.js';
import { toJson } from '../output/terminal.js';
import { VERSION } from '../version.js';
import { sourceFiles } from './sources.js';
import { isWeb, SETTINGS, type Starter } from './starters.js';

/** What the user asked for. Paths are absolute. */
export interface ProjectOptions {
  readonly folder: string;
  readonly starters: readonly Starter[];
  readonly tarballs: string | undefined;
}

const DEVELOPMENT_PACKAGES = ['cli', 'compiler', 'test'];

const TSCONFIG = {
  compilerOptions: {
    ...{ target: 'es2023', module: 'nodenext', types: ['node'], strict: true, skipLibCheck: true },
    ...{ experimentalDecorators: true, emitDecoratorMetadata: true },
    ...{ noEmit: true },
  },
  include: ['src'],
};

/** The image's user can write nowhere else, and a database has to outlive its container. */
const DATA_VOLUME = `RUN mkdir data && chown node data
VOLUME /app/data
`;

const dockerfile = (hasData: boolean): string => `FROM node:24-slim AS build
WORKDIR /app
COPY . .
RUN npm ci && npm run build

# The same image as above, since the code cache and native addons are made for one Node.js and one platform.
FROM node:24-slim
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app/dist .
${hasData ? DATA_VOLUME : ''}USER node
CMD ["node", "main.js"]
`;

const TEST_SCRIPT = `// Lists the test files itself, because Node.js 20 takes no glob and later versions take no folder.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const files = readdirSync('src', { recursive: true })
  .filter((file) => /\\.(test|spec)\\.[cm]?ts$/.test(file))
  .map((file) => join('src', file));
if (files.length === 0) throw new Error('There is no *.test.ts file in src.');

const args = ['--import', '@vernal/compiler/register', '--test', ...process.argv.slice(2), ...files];
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
`;

/** The content of each file of a new project, by its path in the project. */
export function projectFiles(options: ProjectOptions): Record<string, string | Buffer> {
  const { folder, starters } = options;
  const name = packageNameOf(basename(folder));
  const hasData = starters.includes('sqlite');
  const settings = [
    `vernal.application.name: '${name}'`,
    'greeting:\n  word: Hello',
    ...starters.flatMap((it) => SETTINGS[it] ?? []),
  ];
  return {
    'package.json': `${toJson(manifestOf(name, options))}\n`,
    'tsconfig.json': `${toJson(TSCONFIG)}\n`,
    '.gitignore': `node_modules/\ndist/\n.env\n${hasData ? '/data/\n' : ''}`,
    'application.yml': `${settings.join('\n\n')}\n`,
    Dockerfile: dockerfile(hasData),
    '.dockerignore': `node_modules\ndist\n.env\n.git\n${hasData ? 'data\n' : ''}`,
    'scripts/run-tests.js': TEST_SCRIPT,
    ...sourceFiles(starters),
    ...vendoredTarballs(options),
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

/** The Vernal packages that the project runs on. The tarballs depend on core, which is in no registry. */
function runtimePackagesOf({ starters, tarballs }: ProjectOptions): string[] {
  const all = new Set([...starters, ...(isWeb(starters) ? ['rest'] : [])]);
  return ['boot', 'autoconfigure', ...(tarballs ? ['core'] : []), ...Array.from(all, (name) => `starter-${name}`)];
}

function manifestOf(name: string, options: ProjectOptions): object {
  const sourceOf = (each: string): string => (options.tarballs ? `file:vendor/${tarballOf(each)}` : `^${VERSION}`);
  const vernal = (names: readonly string[]): Record<string, string> =>
    Object.fromEntries(names.toSorted().map((each) => [`@vernal/${each}`, sourceOf(each)]));
  return {
    ...{ name, version: '0.1.0', private: true, type: 'module', engines: { node: '>=20.19' } },
    scripts: {
      dev: 'vernal dev src/main.ts',
      test: 'node scripts/run-tests.js',
      check: 'vernal check src/main.ts --strict',
      // tsc only checks the types.
      build: 'tsc && vernal build src/main.ts',
      prestart: 'npm run --silent build',
      start: 'node dist/main.js',
    },
    dependencies: {
      ...(options.starters.includes('opentelemetry') && { '@opentelemetry/api': '^1.9.0' }),
      ...vernal(runtimePackagesOf(options)),
      ...(isWeb(options.starters) && { zod: '^4.6.7' }),
    },
    devDependencies: { '@types/node': '^20.19.0', ...vernal(DEVELOPMENT_PACKAGES), typescript: '~6.0' },
  };
}

/** Copies of the tarballs, so that the project installs on another machine and in its image. */
function vendoredTarballs(options: ProjectOptions): Record<string, Buffer> {
  const { tarballs } = options;
  if (!tarballs) return {};
  const entries = [...runtimePackagesOf(options), ...DEVELOPMENT_PACKAGES].map((name) => {
    const file = join(tarballs, tarballOf(name));
    if (existsSync(file)) return [`vendor/${tarballOf(name)}`, readFileSync(file)] as const;
    throw new CommandLineError(
      `There is no ${displayPath(file)}. In a clone of Vernal, \`npm run pack\` builds the tarballs.`,
    );
  });
  return Object.fromEntries(entries);
}

function tarballOf(name: string): string {
  return `vernal-${name}-${VERSION}.tgz`;
}

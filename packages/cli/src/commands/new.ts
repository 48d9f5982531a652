import { existsSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { CommandError, CommandLineError } from '../errors.js';
import { realPath } from '../inspect/packages.js';
import { displayPath, writeFile } from '../output/files.js';
import { print, toJson } from '../output/terminal.js';
import { projectFiles } from '../scaffold/project.js';
import { isWeb, type Starter, STARTERS } from '../scaffold/starters.js';

interface NewOptions {
  readonly starters?: readonly Starter[];
  readonly tarballs?: string;
  readonly json?: boolean;
}

/** `vernal new`. It refuses `args`, since there is no application to pass them to. */
export function newCommand(args: readonly string[]): Command {
  return new Command('new')
    .description('create a project with a test')
    .argument('<folder>', 'where to create it')
    .option('-s, --starters <names>', `any of ${STARTERS.join(', ')}, separated by commas`, toStarters)
    .option('--tarballs <folder>', "install Vernal's packages from this folder, not from the registry")
    .option('--json', 'print JSON')
    .action((folder: string, options: NewOptions) => {
      if (args.length > 0) throw new CommandLineError('vernal new takes no arguments after --.');
      create(realPath(folder), options);
    });
}

function create(folder: string, { starters = [], tarballs, json }: NewOptions): void {
  if (starters.includes('fastify') && starters.includes('express')) {
    throw new CommandLineError('Choose one web starter: fastify or express.');
  }
  if (starters.includes('rest') && !isWeb(starters)) throw new CommandLineError('rest needs fastify or express.');
  if (starters.includes('migrations') && !starters.includes('postgres') && !starters.includes('sqlite')) {
    throw new CommandLineError('migrations needs postgres or sqlite.');
  }
  const files = projectFiles({ folder, starters, tarballs: tarballs && realPath(tarballs) });
  const paths = Object.keys(files);
  const existing = paths.filter((path) => exists(join(folder, path)));
  if (existing.length > 0) {
    throw new CommandError(`Nothing was written, because ${displayPath(folder)} already has ${existing.join(', ')}.`);
  }
  for (const [path, text] of Object.entries(files)) writeFile(join(folder, path), text, 'wx');

  if (json) return print(toJson({ folder, starters, files: paths }));
  const install = (tarballs ? undefined : findCloneInstaller()) ?? 'npm install';
  print(`Created a project in ${displayPath(folder)}. In that folder, run:\n\n  ${install}\n  npm test\n  npm run dev`);
  if (starters.includes('redis')) print('\nIt starts once Redis runs on localhost, or REDIS_URL names a server.');
}

/** The command that installs Vernal from the clone that this runs in, where `npm install` would ask the registry. */
function findCloneInstaller(): string | undefined {
  const script = join(__dirname, '..', '..', '..', 'scripts', 'install.mjs');
  if (!existsSync(script) || __dirname.includes('node_modules')) return undefined;
  return `node ${/^[\w./-]+$/.test(script) ? script : `"${script}"`}`;
}

/** Also true for a broken link, and for a path whose parent is a file. */
function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOTDIR';
  }
}

function toStarters(text: string, earlier: readonly Starter[] = []): Starter[] {
  const names = text.split(',').map((name) => name.trim().replace(/^(@vernal\/)?starter-/, ''));
  const unknown = names.find((name) => !STARTERS.includes(name as Starter));
  if (unknown === undefined) return STARTERS.filter((name) => earlier.includes(name) || names.includes(name));
  throw new InvalidArgumentError(`There is no starter "${unknown}". Choose from ${STARTERS.join(', ')}.`);
}

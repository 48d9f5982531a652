import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import type { Command } from 'commander';
import { CommandError, CommandLineError } from '../errors.js';
import { isGenerated, renderIndex } from '../index-module/render.js';
import { ApplicationInspector } from '../inspect/inspector.js';
import { realPath } from '../inspect/packages.js';
import { displayPath, writeFile } from '../output/files.js';
import { count, oneLine, print, toJson } from '../output/terminal.js';
import type { UnreachableClass } from '../probe/protocol.js';
import { isTypeScript } from '../typescript/extensions.js';
import { entryCommand, type EntryOptions } from './entry-command.js';

interface IndexOptions extends EntryOptions {
  readonly out?: string;
  readonly check?: boolean;
}

/** `vernal index`. `args` are passed to the application. */
export function indexCommand(args: readonly string[]): Command {
  return entryCommand('index', 'write static imports of the scanned files and the starters, for a bundler')
    .option('-o, --out <file>', 'the module to write (default: vernal-index.ts or .js beside the entry)')
    .option('--check', 'write nothing, and fail if the module is missing or stale')
    .action((entry: string, options: IndexOptions) => index(new ApplicationInspector(entry, args, options), options));
}

async function index(inspector: ApplicationInspector, { out, check, json }: IndexOptions): Promise<void> {
  const file = chooseFile(inspector.entry, out);
  const shown = displayPath(file);
  // Git may have changed the line ends.
  const before = existsSync(file) ? readIndex(file).replaceAll('\r\n', '\n') : undefined;

  const result = await inspector.scan(file);
  if (result.failure) throw new CommandError(result.failure.text);
  assertReachable(result.unreachable);
  const text = renderIndex(result, file);

  const isCurrent = before === text;
  if (!isCurrent && !check) writeFile(file, text);
  const status = isCurrent ? 'current' : !check ? 'written' : before === undefined ? 'missing' : 'stale';
  const { files, manifests } = result;
  if (json)
    print(toJson({ file: shown, status, files: files.map(displayPath), packages: manifests.map((it) => it.name) }));
  if (!isCurrent && check) throw new CommandError(`${shown} is ${status}. Run the same command without --check.`);
  const contents = `${count(files.length, 'file')}, ${count(manifests.length, 'package')}`;
  if (!json) print(isCurrent ? `${shown} is up to date: ${contents}` : `Wrote ${shown}: ${contents}`);
}

function chooseFile(entry: string, out: string | undefined): string {
  const file = realPath(out ?? join(dirname(entry), `vernal-index${extname(entry).replace(/x$/, '') || '.js'}`));
  if (!/\.[cm]?[jt]s$/.test(file)) throw new CommandLineError('--out must name a JavaScript or TypeScript file.');
  if (isTypeScript(file) === isTypeScript(entry)) return file;
  throw new CommandLineError(
    'The index imports the files that the entry runs with, so both must be TypeScript or both JavaScript.',
  );
}

function readIndex(file: string): string {
  const text = statSync(file).isFile() ? readFileSync(file, 'utf8') : '';
  if (isGenerated(text)) return text;
  throw new CommandError(
    `${displayPath(file)} was not written by vernal index. Delete it, or name another with --out.`,
  );
}

/** Throws if an index would lose components that scanning finds. */
function assertReachable(classes: readonly UnreachableClass[]): void {
  if (classes.length === 0) return;
  const lines = classes.map(({ name, file, isRunning }) =>
    oneLine(
      isRunning
        ? `  ${name} is in ${displayPath(file)}, which starts the application. Move it to a file of its own and export it.`
        : `  ${name} is not exported. Export it from ${displayPath(file)}.`,
    ),
  );
  const headline = `An index reaches components through their exports, so a bundle would lose ${count(lines.length, 'component')}:`;
  throw new CommandError([headline, ...lines].join('\n'));
}

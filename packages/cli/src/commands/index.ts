import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import type { Command } from 'commander';
import { CommandError, CommandLineError } from '../errors.js';
import { isGenerated, renderIndex } from '../index-module/render.js';
import { refuseUnreachable } from '../index-module/unreachable.js';
import { Application } from '../inspect/application.js';
import { realPath } from '../inspect/packages.js';
import { showPath, writeFile } from '../output/files.js';
import { count, print, toJson } from '../output/terminal.js';
import { isTypeScript } from '../typescript/extensions.js';
import { entryCommand, type EntryOptions } from './entry-command.js';

interface IndexOptions extends EntryOptions {
  readonly out?: string;
  readonly check?: boolean;
}

/** `vernal index`. `args` are the application's. */
export function indexCommand(args: readonly string[]): Command {
  return entryCommand('index', 'write static imports of the scanned files and the starters, for a bundler')
    .option('-o, --out <file>', 'the module to write (default: vernal-index.ts or .js beside the entry)')
    .option('--check', 'write nothing, and fail if the module is missing or stale')
    .action((entry: string, options: IndexOptions) => index(new Application(entry, args, options), options));
}

async function index(application: Application, { out, check, json }: IndexOptions): Promise<void> {
  const file = chooseFile(application.entry, out);
  const shown = showPath(file);
  // Git may have changed the line ends.
  const before = existsSync(file) ? readIndex(file).replaceAll('\r\n', '\n') : undefined;

  const findings = await application.scan(file);
  if (findings.failure) throw new CommandError(findings.failure.text);
  refuseUnreachable(findings.unreachable);
  const text = renderIndex(findings, file);

  const isCurrent = before === text;
  if (!isCurrent && !check) writeFile(file, text);
  const status = isCurrent ? 'current' : !check ? 'written' : before === undefined ? 'missing' : 'stale';
  const { files, manifests } = findings;
  if (json)
    print(toJson({ file: shown, status, files: files.map(showPath), packages: manifests.map((it) => it.name) }));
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
  throw new CommandError(`${showPath(file)} was not written by vernal index. Delete it, or name another with --out.`);
}

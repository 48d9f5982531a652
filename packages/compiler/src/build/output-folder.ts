import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { CompileError } from '../project/compile-error.js';
import { relativePath } from '../project/paths.js';
import { BUILD_MARKER } from '../resources/files.js';

/** Each file that a build wrote. A resource has its checksum, since the application or its operator may change it. */
type Listing = Record<string, number | null>;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Throws unless a folder is absent, is empty, or holds only what a build wrote. */
export function checkReplaceable(folder: string): void {
  if (!existsSync(folder)) return;
  const refuse = (problem: string, fix: string): never => {
    throw new CompileError(`${folder} ${problem}, so it is not replaced. ${fix}, or name another folder with --out.`);
  };
  if (!statSync(folder).isDirectory()) refuse('is a file', 'Delete it');
  const present = filesIn(folder);
  if (present.length === 0) return;
  const listing = readListing(folder) ?? refuse('was not written by vernal build', 'Delete it');
  const foreign = present.filter((path) => {
    if (!Object.hasOwn(listing, path)) return path !== BUILD_MARKER && basename(path) !== '.DS_Store';
    return listing[path] !== null && listing[path] !== checksumOf(folder, path);
  });
  const shown = foreign.slice(0, 3).join(', ') + (foreign.length > 3 ? ` and ${foreign.length - 3} more` : '');
  if (foreign.length > 0)
    refuse(`has files that were added or changed since it was built (${shown})`, 'Move them away');
}

/** Puts what `write` writes in a folder's place. Whatever happens, that holds the old build or the new one, whole. */
export async function replaceFolder(folder: string, write: (draft: string) => Promise<void>): Promise<void> {
  const prefix = `.${basename(folder)}.vernal-`;
  const scratch = join(dirname(folder), prefix + process.pid);
  const [draft, previous] = [join(scratch, 'new'), join(scratch, 'old')];
  const removeScratch = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  // With a listener, a signal waits until the synchronous swap is done.
  const resend = (signal: NodeJS.Signals): void => {
    removeScratch();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, resend);
  try {
    mkdirSync(dirname(folder), { recursive: true });
    removeAbandonedDrafts(dirname(folder), prefix);
    mkdirSync(draft, { recursive: true });
    await write(draft);
    writeListing(draft);
    checkReplaceable(folder);
    swap(draft, folder, previous);
  } finally {
    for (const signal of SIGNALS) process.off(signal, resend);
    if (existsSync(scratch)) removeScratch();
  }
}

function swap(draft: string, folder: string, previous: string): void {
  if (existsSync(folder)) renameSync(folder, previous);
  try {
    renameSync(draft, folder);
  } catch (error) {
    if (existsSync(previous)) renameSync(previous, folder);
    throw error;
  }
}

/** A build that was killed could not clean up. */
function removeAbandonedDrafts(parent: string, prefix: string): void {
  for (const name of readdirSync(parent)) {
    const pid = name.startsWith(prefix) ? Number(name.slice(prefix.length)) : 0;
    if (pid > 0 && (pid === process.pid || !isRunning(pid)))
      rmSync(join(parent, name), { recursive: true, force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function writeListing(folder: string): void {
  const isCode = (path: string): boolean => /^(main\.js|lib\/(app\.|support\.js|native\/|node_modules\/))/.test(path);
  const files = Object.fromEntries(
    filesIn(folder).map((path) => [path, isCode(path) ? null : checksumOf(folder, path)]),
  );
  writeFileSync(join(folder, BUILD_MARKER), `${JSON.stringify({ vernalBuild: 1, files }, undefined, 2)}\n`);
}

function readListing(folder: string): Listing | undefined {
  try {
    const { vernalBuild, files } = JSON.parse(readFileSync(join(folder, BUILD_MARKER), 'utf8')) as Record<
      string,
      unknown
    >;
    return vernalBuild === 1 ? (Object(files) as Listing) : undefined;
  } catch {
    return undefined;
  }
}

/** Every file below a folder, as a relative path. */
export function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map(({ parentPath, name }) => relativePath(folder, join(parentPath, name)))
    .sort();
}

function checksumOf(folder: string, path: string): number {
  return crc32(readFileSync(join(folder, path)));
}

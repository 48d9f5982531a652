import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, sep } from 'node:path';
import { CommandError } from '../errors.js';
import { print, printError } from './terminal.js';

/** The way from a folder to a path, with forward slashes on every platform. */
export function wayTo(path: string, from: string): string {
  return relative(from, path).split(sep).join('/');
}

/** A path as it is shown: relative to the working directory where it lies below it. */
export function showPath(path: string): string {
  const way = isAbsolute(path) ? wayTo(path, process.cwd()) : path;
  return way.split('/')[0] === '..' ? path : way || '.';
}

/** Writes a file and makes its folder. The flag `wx` refuses a file that exists. */
export function writeFile(file: string, text: string, flag: 'w' | 'wx' = 'w'): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag });
  } catch (cause) {
    throw new CommandError(`${showPath(file)} cannot be written: ${(cause as Error).message}`, { cause });
  }
}

/** Sends a command's product to the file that `--out` names, or else to standard output. */
export function deliver(text: string, out: string | undefined): void {
  if (out === undefined) return print(text);
  writeFile(out, `${text}\n`);
  printError(`Wrote ${showPath(out)}`);
}

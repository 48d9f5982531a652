import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, sep } from 'node:path';
import { CommandError } from '../errors.js';
import { print, printError } from './terminal.js';

/** The path from a folder to a file, with forward slashes on every platform. */
export function relativePath(path: string, from: string): string {
  return relative(from, path).split(sep).join('/');
}

/** A path as it is shown: relative to the working directory if it is below it. */
export function displayPath(path: string): string {
  const shown = isAbsolute(path) ? relativePath(path, process.cwd()) : path;
  return shown.split('/')[0] === '..' ? path : shown || '.';
}

/** Writes a file and makes its folder. The flag `wx` refuses a file that exists. */
export function writeFile(file: string, text: string | Buffer, flag: 'w' | 'wx' = 'w'): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag });
  } catch (cause) {
    throw new CommandError(`${displayPath(file)} cannot be written: ${(cause as Error).message}`, { cause });
  }
}

/** Sends a command's output to the file that `--out` names, or else to standard output. */
export function writeOutput(text: string, out: string | undefined): void {
  if (out === undefined) return print(text);
  writeFile(out, `${text}\n`);
  printError(`Wrote ${displayPath(out)}`);
}

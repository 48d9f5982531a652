import { existsSync, statSync } from 'node:fs';
import { CommandLineError } from '../errors.js';
import { realPath } from './packages.js';

/** The real path of the main file that the command line names. */
export function locateEntry(entry: string): string {
  if (isFile(entry)) return realPath(entry);
  throw new CommandLineError(`There is no file at ${entry}. Name the main file, such as src/main.ts.`);
}

/** The real path of the file that `--tsconfig` names, if it is given. */
export function locateTsconfig(tsconfig: string | undefined): string | undefined {
  if (tsconfig === undefined || isFile(tsconfig)) return tsconfig && realPath(tsconfig);
  throw new CommandLineError(`There is no tsconfig file at ${tsconfig}.`);
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

import { readFileSync, statSync } from 'node:fs';
import { shortestPath } from '../support/graph/paths.js';
import { candidateFilesOf } from '../support/source/imports.js';

/** Any relative path in quotes. This finds more than the imports, and is much faster than tokenizing. */
const RELATIVE_PATH = /(?<=["'])\.\.?(?:\/[^"'\n\0]*)?(?=["'])/g;

/** The text of a file, or `''` if it cannot be read. */
export function readSource(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** Whether a file may import another, directly or through other files. Only relative paths are followed. */
export function mayImport(importer: string, imported: string): boolean {
  return shortestPath(importer, filesNamedIn, (file) => file === imported) !== undefined;
}

function filesNamedIn(file: string): string[] {
  const paths = readSource(file).match(RELATIVE_PATH) ?? [];
  return paths.flatMap((path) => candidateFilesOf(path, file).find(isScript) ?? []);
}

function isScript(path: string): boolean {
  try {
    return /\.[cm]?[jt]sx?$/.test(path) && statSync(path).isFile();
  } catch {
    return false;
  }
}

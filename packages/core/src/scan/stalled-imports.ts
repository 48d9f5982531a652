import { readFileSync, statSync } from 'node:fs';
import { StalledStartError } from '../definitions/errors/runtime-errors.js';
import { EntryImportError } from '../definitions/errors/scan-errors.js';
import { StallDetector } from '../support/async/stall-detector.js';
import { shortestPath } from '../support/graph/paths.js';
import { candidateFilesOf, findImports } from '../support/source/imports.js';
import { tokenize } from '../support/source/tokenizer.js';
import { ModuleLoader } from './module-loader.js';

/** How often a slow import is checked, in milliseconds. Open handles can keep a stalled process from becoming idle. */
const CHECK_INTERVAL = 2000;

/**
 * Runs a scan, and fails it if the file that it is importing can never finish loading. The usual cause is that the file
 * imports the entry file, which is itself awaiting the scan. `scan` calls `onLoad` before it loads each file.
 */
export function failIfImportStalls<T>(
  entryFile: string | undefined,
  scan: (onLoad: (file: string) => void) => Promise<T>,
): Promise<T> {
  let currentFile = '';
  let fileAtLastCheck: string | undefined;
  let entryState: 'unknown' | 'running' | 'finished' = 'unknown';
  const findPathToEntry = (): string[] | undefined =>
    shortestPath(currentFile, importsOf, (file) => file === entryFile);

  const detector: StallDetector = new StallDetector({
    createError() {
      const path = findPathToEntry();
      return path ? new EntryImportError(path) : new StalledStartError([{ step: `${currentFile} to load` }], undefined);
    },
    limits: () => ({ slowInterval: CHECK_INTERVAL }),
    onSlow() {
      const path = findPathToEntry();
      const isStuck = entryState === 'running' && fileAtLastCheck === currentFile;
      if (path && isStuck) detector.interrupt(new EntryImportError(path));
      if (path && entryState === 'unknown') {
        // Importing the entry file again does not run it twice, and settles when it has finished.
        entryState = 'running';
        const markFinished = (): unknown => (entryState = 'finished');
        Promise.resolve(new ModuleLoader().load(entryFile!)).then(markFinished, markFinished);
      }
      fileAtLastCheck = currentFile;
    },
  });
  return detector.guard(() => scan((file) => (currentFile = file)));
}

function importsOf(file: string): string[] {
  if (!isFile(file)) return [];
  return findImports(tokenize(readFileSync(file, 'utf8'), file))
    .filter(({ kind, isTypeOnly }) => kind === 'static' && !isTypeOnly)
    .flatMap(({ specifier }) => candidateFilesOf(specifier, file).find(isFile) ?? []);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

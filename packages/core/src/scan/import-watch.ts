import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { onIdle } from '../support/async/idle.js';
import { deferred } from '../support/async/promises.js';
import { StalledStartError } from '../definitions/errors/runtime-errors.js';
import { EntryImportError } from '../definitions/errors/scan-errors.js';
import { shortestPath } from '../support/graph/paths.js';
import { ModuleLoader } from './load-module.js';
import { relativeImportsOf } from './source-text.js';

/** How often an import that has not finished is looked at, for where open handles keep the process from going idle. */
const PATIENCE = 2000;

/** Runs a scan, and fails it where the file that it is importing can never finish loading. */
export async function watchImports<T>(
  entryFile: string | undefined,
  scan: (nowLoading: (file: string) => void) => Promise<T>,
): Promise<T> {
  const failure = deferred<never>();
  let loading = '';
  let lastSeen: string | undefined;
  let entryState: 'unknown' | 'running' | 'finished' = 'unknown';
  const routeToEntry = (): string[] | undefined => shortestPath(loading, importsOf, (file) => file === entryFile);

  const stopWatching = onIdle(() => {
    const route = routeToEntry();
    failure.reject(
      route ? new EntryImportError(route) : new StalledStartError([{ step: `${loading} to load` }], undefined),
    );
  });
  const timer = setInterval(() => {
    const route = routeToEntry();
    if (route && entryState === 'running' && lastSeen === loading) failure.reject(new EntryImportError(route));
    if (route && entryState === 'unknown') {
      entryState = 'running';
      const finish = (): unknown => (entryState = 'finished');
      Promise.resolve(new ModuleLoader().load(entryFile!)).then(finish, finish);
    }
    lastSeen = loading;
  }, PATIENCE).unref();

  try {
    return await Promise.race([scan((file) => (loading = file)), failure.promise]);
  } finally {
    stopWatching();
    clearInterval(timer);
  }
}

function importsOf(file: string): string[] {
  if (!existsSync(file)) return [];
  return relativeImportsOf(readFileSync(file, 'utf8')).flatMap((specifier) => {
    const path = resolve(dirname(file), specifier);
    const spellings = [path, path.replace(/js(x?)$/, 'ts$1'), `${path}.ts`, `${path}.js`, `${path}/index.ts`];
    return spellings.find((each) => statSync(each, { throwIfNoEntry: false })?.isFile()) ?? [];
  });
}

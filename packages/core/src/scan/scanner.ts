import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isPromise } from '../support/async/promises.js';
import { ScanError } from '../definitions/errors/scan-errors.js';
import { messageOf } from '../support/errors/vernal-error.js';
import { isClassSyntax } from '../support/token.js';
import { findEntryFile } from './entry-file.js';
import { createFilter, listFiles } from './files.js';
import { ScanResultCollector, type ScanResult } from './scan-result-collector.js';
import { watchImports } from './import-watch.js';
import { ModuleLoader } from './load-module.js';
import type { ScanFilter, ScanOptions } from '../definitions/contracts/scan-options.js';
import { declaresClass } from './source-text.js';

/** Loaded modules or functions that load one: a list, or a record by path such as `import.meta.glob` gives. */
export type ScanModules = readonly unknown[] | Readonly<Record<string, unknown>>;

interface Entry {
  readonly path: string;
  /** Whether the path is a file on disk that has not been loaded, and should not be unless it declares a class. */
  readonly isUnread: boolean;
  load(): unknown;
}

const TYPESCRIPT = /\.[cm]?tsx?$/;

/** Loads the files below some folders, in order, and gives their classes. `mainFiles` are never loaded. */
export async function scanClasses(
  base: string | URL,
  options: ScanOptions,
  mainFiles: readonly string[],
): Promise<ScanResult> {
  const root = base instanceof URL || base.startsWith('file:') ? fileURLToPath(base) : base;
  const filter = createFilter(options);
  const loader = new ModuleLoader();
  const preferTypeScript = TYPESCRIPT.test(mainFiles[0] ?? '');
  const files = [options.directory ?? '.']
    .flat()
    .flatMap((folder) => listFiles(resolve(root, folder), filter, preferTypeScript));
  const entries = files.map((path): Entry => ({ path, isUnread: true, load: () => loadFile(loader, path) }));
  return load(entries, mainFiles, (paths) => loader.importTogether(paths));
}

/** Like {@link scanClasses}, for modules that the application hands over. `base` is the main class's folder. */
export function scanModules(
  modules: ScanModules,
  base: string,
  options: ScanFilter,
  mainFiles: readonly string[],
): Promise<ScanResult> {
  const filter = createFilter(options);
  const isSource = createFilter({});
  const entries = Object.entries(modules).flatMap(([key, module]): Entry[] => {
    const isLoader = typeof module === 'function' && !isClassSyntax(module);
    const path = fileOfKey(key, base);
    const name = path && relative(base, path).split(sep).join('/');
    const isSkipped = name ? !(name.startsWith('../') ? isSource : filter)(name) : /\.(test|spec|d)\.\w+$/.test(key);
    const load = isLoader ? (module as () => unknown) : () => module;
    return isSkipped ? [] : [{ path: path ?? key, isUnread: isLoader && path !== undefined, load: () => load() }];
  });
  const main = mainFiles
    .filter((path) => isSource(relative(base, path)))
    .map((path) => ({ path, isUnread: false, load() {} }));
  return load([...entries, ...main], mainFiles);
}

async function load(
  entries: readonly Entry[],
  mainFiles: readonly string[],
  loadTogether?: (paths: readonly string[]) => Promise<readonly unknown[] | undefined>,
): Promise<ScanResult> {
  const entryFile = findEntryFile();
  const isMain = ({ path }: Entry): boolean => path === entryFile || mainFiles.includes(path);
  // Lets a caller that does not await the scan finish running its own file first.
  await Promise.resolve();
  const distinct = [...new Map(entries.map((entry) => [entry.path, entry])).values()];
  const wanted = distinct.filter((entry) => isMain(entry) || !entry.isUnread || hasClass(entry.path));
  const paths = wanted.filter((entry) => !isMain(entry)).map(({ path }) => path);
  const together = (await loadTogether?.(paths))?.values();

  const harvest = new ScanResultCollector();
  return watchImports(entryFile, async (nowLoading) => {
    for (const entry of wanted) {
      const { path } = entry;
      if (isMain(entry)) {
        harvest.addMain(path);
        continue;
      }
      try {
        nowLoading(path);
        const loaded = together ? together.next().value : entry.load();
        harvest.add(path, isPromise(loaded) ? await loaded : loaded);
      } catch (cause) {
        throw failureOf(path, cause);
      }
    }
    return harvest.finish();
  });
}

function hasClass(path: string): boolean {
  try {
    return declaresClass(readFileSync(path, 'utf8'));
  } catch (cause) {
    throw failureOf(path, cause);
  }
}

function failureOf(path: string, cause: unknown): ScanError {
  return cause instanceof ScanError
    ? cause
    : new ScanError(path, `loading it threw: ${messageOf(cause)}`, { cause, isLoadFailure: true });
}

function loadFile(loader: ModuleLoader, path: string): unknown {
  if ('__vitest_worker__' in globalThis && TYPESCRIPT.test(path)) {
    const fix = "Pass the files instead: { modules: import.meta.glob('../src/**/*.ts') }.";
    throw new ScanError(path, `under Vitest an installed package cannot load TypeScript. ${fix}`);
  }
  return loader.load(path);
}

/** A key is relative to whichever file wrote the glob, so the folders around the main class are tried, nearest first. */
function fileOfKey(key: string, base: string): string | undefined {
  if (!/\.\w+$/.test(key)) return undefined;
  const tail = key.replace(/^(\.{0,2}\/)+/, '');
  if (existsSync(resolve(base, key))) return resolve(base, key);
  for (let folder = base; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, tail))) return join(folder, tail);
  }
  return undefined;
}

import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ScanFilter, ScanOptions } from '../definitions/contracts/scan-options.js';
import { ScanError } from '../definitions/errors/scan-errors.js';
import { isPromise } from '../support/async/promises.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import { messageOf } from '../support/errors/vernal-error.js';
import { type Class, isClassSyntax } from '../support/token.js';
import { findEntryFile } from './entry-file.js';
import { selectFiles } from './file-selection.js';
import { listFiles } from './files.js';
import { checkPatterns, createFilter } from './filters.js';
import { ModuleLoader } from './module-loader.js';
import { type ScanResult, ScanResultCollector } from './scan-result-collector.js';
import { findStaleOutput } from './stale-output.js';
import { failIfImportStalls } from './stalled-imports.js';
import { currentBuild } from '../metadata/build.js';
import { compiledLineageOf } from '../metadata/compiled-class.js';

/** Loaded modules or functions that load one: a list, or a record by path such as `import.meta.glob` gives. */
export type ScanModules = readonly unknown[] | Readonly<Record<string, unknown>>;

interface ScanEntry {
  readonly path: string;
  /** Absent for a main file, which is already running and is never loaded. */
  readonly load?: () => unknown;
}

const TYPESCRIPT = /\.[cm]?tsx?$/;

/** The scan that a class declares, from the folder of its `file`. In a build it gives what the scan found then. */
export async function scanFrom(
  type: Class,
  file: string,
  options: ScanOptions,
  warnings?: StartupWarnings,
): Promise<ScanResult> {
  const { importFile, sourcePath } = compiledLineageOf(type)[0]?.record ?? {};
  const built = currentBuild()?.scans[`${sourcePath}#${type.name}`];
  if (!built) return scanClasses(dirname(file), options, [file], warnings, importFile);
  await letCallerFinish();
  return loadEntries(built, new ScanResultCollector(options));
}

/** Loads the files below some folders, in order, and gives their classes. `mainFiles` are never loaded. */
export async function scanClasses(
  base: string | URL,
  options: ScanOptions,
  mainFiles: readonly string[],
  warnings?: StartupWarnings,
  importFile?: (file: string) => Promise<unknown>,
): Promise<ScanResult> {
  if (currentBuild()) {
    throw new ScanError(String(base), 'a build holds only the scans that @Application and @Configuration declare.');
  }
  const collector = new ScanResultCollector(options);
  const root = base instanceof URL || base.startsWith('file:') ? fileURLToPath(base) : base;
  const folders = [options.directory ?? '.'].flat().map((folder) => resolve(root, folder));
  const files = folders.flatMap((folder) => listFiles(folder, TYPESCRIPT.test(mainFiles[0] ?? '')));
  const relativePaths = files.map(({ relativePath }) => relativePath);
  for (const warning of checkPatterns(options, relativePaths, folders.join(' or '))) warnings?.add(warning);

  const isScanned = createFilter(options);
  const paths = [...new Set(files.filter(({ relativePath }) => isScanned(relativePath)).map(({ path }) => path))];
  const runningFiles = new Set([findEntryFile(), ...mainFiles]);
  const selected = selectFiles(
    paths.filter((path) => !runningFiles.has(path)),
    warnings,
  );
  if (warnings && mainFiles[0]) for (const warning of findStaleOutput(mainFiles[0], selected)) warnings.add(warning);

  await letCallerFinish();
  const loader = new ModuleLoader();
  const imported = importFile ? undefined : (await loader.importAll([...selected.keys()]))?.values();
  const load = importFile ?? ((path: string): unknown => loadFile(loader, path));
  const entries = paths.flatMap((path): ScanEntry[] => {
    if (runningFiles.has(path)) return [{ path }];
    return selected.has(path) ? [{ path, load: () => (imported ? imported.next().value : load(path)) }] : [];
  });
  return loadEntries(entries, collector);
}

/** Like {@link scanClasses}, for the modules that the application passes in. `base` is the main class's folder. */
export async function scanModules(
  modules: ScanModules,
  base: string,
  options: ScanFilter,
  mainFiles: readonly string[],
  warnings?: StartupWarnings,
): Promise<ScanResult> {
  const collector = new ScanResultCollector(options);
  if (!Array.isArray(modules) && Object.keys(modules).length === 0) {
    warnings?.add({
      code: 'UNMATCHED_PATTERN',
      message: 'The modules option is an empty record, so its glob matches no file.',
      fix: 'Correct the pattern, which is relative to the file that holds it. To scan nothing, pass [].',
    });
  }

  const isScanned = createFilter(options);
  const isSource = createFilter({});
  const entries = new Map<string, ScanEntry>();
  const unloadedFiles = new Set<string>();
  for (const [key, module] of Object.entries(modules)) {
    const file = findFileOfKey(key, base);
    const name = file && relative(base, file).split(sep).join('/');
    const isSkipped = name ? !(name.startsWith('../') ? isSource : isScanned)(name) : /\.(test|spec|d)\.\w+$/.test(key);
    if (isSkipped) continue;
    const isLoader = typeof module === 'function' && !isClassSyntax(module);
    entries.set(file ?? key, { path: file ?? key, load: () => (isLoader ? (module as () => unknown)() : module) });
    if (file && isLoader) unloadedFiles.add(file);
  }

  const entryFile = findEntryFile();
  for (const path of entryFile === undefined ? mainFiles : [...mainFiles, entryFile]) {
    const isListed = entries.has(path) || (mainFiles.includes(path) && isSource(relative(base, path)));
    if (isListed) entries.set(path, { path });
    unloadedFiles.delete(path);
  }
  const selected = selectFiles([...unloadedFiles], warnings);
  for (const file of unloadedFiles) if (!selected.has(file)) entries.delete(file);

  await letCallerFinish();
  return loadEntries([...entries.values()], collector);
}

/** A caller that does not await the scan runs the rest of its own file first, which may declare components. */
function letCallerFinish(): Promise<void> {
  return Promise.resolve();
}

function loadEntries(entries: readonly ScanEntry[], collector: ScanResultCollector): Promise<ScanResult> {
  return failIfImportStalls(findEntryFile(), async (onLoad) => {
    for (const { path, load } of entries) {
      if (!load) {
        collector.addMain(path);
        continue;
      }
      try {
        onLoad(path);
        const exports = load();
        collector.add(path, isPromise(exports) ? await exports : exports);
      } catch (cause) {
        if (cause instanceof ScanError) throw cause;
        throw new ScanError(path, `loading it threw: ${messageOf(cause)}`, { cause, isLoadFailure: true });
      }
    }
    return collector.finish();
  });
}

function loadFile(loader: ModuleLoader, path: string): unknown {
  if ('__vitest_worker__' in globalThis && TYPESCRIPT.test(path)) {
    const fix =
      "Pass the files instead: { modules: import.meta.glob('../src/**/*.ts') }. Or add the plugin @vernal/compiler/vite.";
    throw new ScanError(path, `under Vitest an installed package cannot load TypeScript. ${fix}`);
  }
  return loader.load(path);
}

/** A key is relative to the file that holds the glob, which is unknown. So `base` and its ancestors are tried in turn. */
function findFileOfKey(key: string, base: string): string | undefined {
  if (!/\.\w+$/.test(key)) return undefined;
  if (existsSync(resolve(base, key))) return resolve(base, key);
  const tail = key.replace(/^(\.{0,2}\/)+/, '');
  for (let folder = base; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, tail))) return join(folder, tail);
  }
  return undefined;
}

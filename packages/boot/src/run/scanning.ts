import { dirname } from 'node:path';
import {
  type Class,
  type ScanModules,
  type ScannedFile,
  type ScanOptions,
  type StartupWarning,
  type StartupWarnings,
  UsageError,
} from '@vernal/core';
import {
  currentBuild,
  declarationOf,
  discoverableClasses,
  isBundled,
  scanClasses,
  scanFrom,
  scanModules,
  type ScanResult,
} from '@vernal/core/internal';
import { applicationOptionsOf } from '../api/decorators/application.js';
import { fileOf } from './main-class.js';
import type { ApplicationRun } from '../api/application-run.js';
import type { ApplicationIndex, BootstrapOptions } from '../api/options.js';

/** What scanning needs from a run. */
export interface ScanInputs extends Pick<ApplicationRun, 'cwd' | 'logger' | 'mainClass' | 'warnings'> {
  readonly options: Pick<BootstrapOptions, 'modules'>;
  readonly mainFile: string | undefined;
  readonly scannedFiles: ScannedFile[];
}

const USE_AN_INDEX = 'Run `vernal index` and pass what it writes as the modules option, or set scan to false.';

/** The classes found by the scans of the `@Application` sources, or in the `modules` option if there is one. */
export async function scanSources(run: ScanInputs, sources: readonly Class[]): Promise<Class[]> {
  const { modules } = run.options;
  const results: ScanResult[] = [];
  if (modules) {
    const { mainClass, mainFile } = run;
    const filter = (mainClass && applicationOptionsOf(mainClass)?.scan) ?? {};
    const base = mainFile ? dirname(mainFile) : run.cwd;
    const loaded = indexIn(modules)?.modules ?? (modules as ScanModules);
    results.push(await scanModules(loaded, base, filter, mainFile ? [mainFile] : [], run.warnings));
  }
  for (const source of modules ? [] : sources) {
    const scan = applicationOptionsOf(source)?.scan;
    if (!scan) continue;
    const file = fileOf(source);
    if (file && canScan()) results.push(await scanMainClass(source, file, scan, run.warnings));
    else run.logger.warn(`${source.name} cannot scan or find starters from inside a bundle. ${USE_AN_INDEX}`);
  }
  return record(run, results);
}

/** `DiscoveryLogger` warns of a scan that finds nothing, so its unmatched patterns do not get a second warning. */
async function scanMainClass(
  source: Class,
  file: string,
  scan: ScanOptions,
  warnings: StartupWarnings,
): Promise<ScanResult> {
  const unmatched: StartupWarning[] = [];
  const add = (warning: StartupWarning): void => {
    if (warning.code === 'UNMATCHED_PATTERN') unmatched.push(warning);
    else warnings.add(warning);
  };
  const result = await scanFrom(source, file, scan, { ...warnings, add });
  const isEmpty = scan.include !== undefined && result.classes.every((type) => type === source);
  if (!isEmpty) for (const warning of unmatched) warnings.add(warning);
  return result;
}

/** The classes in these folders and below them. */
export async function scanFolders(run: ScanInputs, folders: readonly string[]): Promise<Class[]> {
  const results: ScanResult[] = [];
  for (const folder of folders) {
    const result = await scanClasses(folder, {}, run.mainFile ? [run.mainFile] : [], run.warnings);
    results.push(result);
    if (result.classes.length > 0) continue;
    const message = `vernal.main.sources lists the folder ${folder}, which holds no component.`;
    run.warnings.add({ code: 'EMPTY_SOURCE_FOLDER', message, fix: 'Correct the entry, or remove it.' });
  }
  return record(run, results);
}

function record(run: ScanInputs, results: readonly ScanResult[]): Class[] {
  run.scannedFiles.push(...results.flatMap(({ files }) => files));
  return [...new Set(results.flatMap(({ classes }) => classes))];
}

/** The classes that `@Configuration({ scan })` on this class finds. */
export async function scanNested(type: Class): Promise<readonly Class[]> {
  const scan = declarationOf(type)?.scan;
  const file = fileOf(type);
  return scan && file && canScan() ? (await scanFrom(type, file, scan)).classes : [];
}

function canScan(): boolean {
  return !isBundled() || currentBuild() !== undefined;
}

/** Runs every scan that a loaded class declares, whatever its conditions, so that `vernal build` can record them. */
export async function runAllScans(): Promise<{ name: string; file: string; files: readonly ScannedFile[] }[]> {
  const scans = [];
  // The list grows as the scans load files.
  for (const type of discoverableClasses()) {
    const scan = applicationOptionsOf(type)?.scan ?? declarationOf(type)?.scan;
    const file = scan && fileOf(type);
    if (scan && file) scans.push({ name: type.name, file, files: (await scanFrom(type, file, scan)).files });
  }
  return scans;
}

/** The generated index, if that is what the `modules` option holds. */
export function indexIn(modules: BootstrapOptions['modules']): ApplicationIndex | undefined {
  if (!modules || !('vernalIndex' in modules)) return undefined;
  if (modules.vernalIndex === 1) return modules as ApplicationIndex;
  throw new UsageError('The index in the modules option was written by a later Vernal. Run `vernal index` again.');
}

import { dirname } from 'node:path';
import type { Class, ScanModules } from '@vernal/core';
import { declarationOf, isBundled, scanClasses, scanModules, type ScanResult } from '@vernal/core/internal';
import { applicationOptionsOf } from '../api/decorators/application.js';
import { indexIn } from './application-index.js';
import { fileOf } from './main-class.js';
import type { Run } from './run.js';

const USE_AN_INDEX = 'Run `vernal index` and pass what it writes as the modules option, or set scan to false.';

/** Scans for the `@Application` classes among the sources, or reads the `modules` option instead. Gives the classes. */
export async function scanFor(run: Run, sources: readonly Class[]): Promise<Class[]> {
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
    if (file && !isBundled()) results.push(await scanClasses(dirname(file), scan, [file], run.warnings));
    else run.logger.warn(`${source.name} cannot scan or find starters from inside a bundle. ${USE_AN_INDEX}`);
  }
  run.scannedFiles.push(...results.flatMap(({ files }) => files));
  return [...new Set(results.flatMap(({ classes }) => classes))];
}

/** The classes that `@Configuration({ scan })` on this class finds. */
export async function scanNested(type: Class): Promise<readonly Class[]> {
  const scan = declarationOf(type)?.scan;
  const file = fileOf(type);
  return scan && file && !isBundled() ? (await scanClasses(dirname(file), scan, [file])).classes : [];
}

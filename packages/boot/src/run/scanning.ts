import { dirname } from 'node:path';
import { type Class, type Modules, type ScanResult, UsageError } from '@vernal/core';
import {
  declarationOf,
  defineClass,
  demandsOf,
  isBundled,
  scanClasses,
  scanModules,
  traitsOf,
} from '@vernal/core/internal';
import { applicationOptionsOf } from '../decorators/application.js';
import { isInitializer } from '../decorators/initializer.js';
import { indexIn } from './application-index.js';
import { fileOf } from './main-class.js';
import type { Run } from './run.js';

/** Scans for the `@Application` classes among the sources, or reads the `modules` option instead. Gives the classes. */
export async function scanFor(run: Run, sources: readonly Class[]): Promise<Class[]> {
  const { modules } = run.options;
  const results: ScanResult[] = [];
  if (modules) {
    const { mainClass, mainFile } = run;
    const filter = (mainClass && applicationOptionsOf(mainClass)?.scan) ?? {};
    const base = mainFile ? dirname(mainFile) : run.cwd;
    const loaded = indexIn(modules)?.modules ?? (modules as Modules);
    results.push(await scanModules(loaded, base, filter, mainFile ? [mainFile] : []));
  }
  for (const source of modules ? [] : sources) {
    const scan = applicationOptionsOf(source)?.scan;
    if (!scan) continue;
    const file = fileOf(source);
    if (file && !isBundled()) results.push(await scanClasses(dirname(file), scan, [file]));
    else run.logger.warn(`${source.name} cannot scan or find starters from inside a bundle. ${USE_AN_INDEX}`);
  }
  run.scannedFiles.push(...results.flatMap(({ files }) => files));
  return [...new Set(results.flatMap(({ classes }) => classes))];
}

const USE_AN_INDEX = 'Run `vernal index` and pass what it writes as the modules option, or set scan to false.';

/** Hands the run the classes that work before there are beans, and gives the rest. */
export function takeParticipants(run: Run, classes: readonly Class[]): Class[] {
  return classes.filter((type) => {
    const declaration = declarationOf(type);
    const isComponent = declaration?.bean !== undefined || declaration?.phase !== undefined;
    const initializes = isInitializer(type);
    const listens = declaration?.events !== undefined && !isComponent && demandsOf(defineClass(type)).length === 0;
    if (!initializes && !listens) return true;
    if (declaration?.conditions) throw conditionTooEarly(type, initializes);
    if (initializes) run.initializers.addScanned(type);
    if (listens) run.listeners.addScanned(type);
    return isComponent || (!listens && traitsOf(type).events !== undefined);
  });
}

function conditionTooEarly(type: Class, initializes: boolean): UsageError {
  const [role, fix] = initializes
    ? ['an initializer', 'Check context.environment inside initialize() instead.']
    : ['a listener that is not a bean', 'Add @Component() to make it a bean, or check the environment inside it.'];
  return new UsageError(
    `${type.name} has a condition or @Profile, but it is ${role} and so runs before conditions are settled. ${fix}`,
  );
}

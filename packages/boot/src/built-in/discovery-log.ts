import { dirname, resolve } from 'node:path';
import type { Class, ScannedFile, ScanOptions } from '@vernal/core';
import { declarationOf, isBundled, traitsOf } from '@vernal/core/internal';
import { applicationOptionsOf } from '../decorators/application.js';
import { isInside } from '../factories/class-reference.js';
import { fileOf, isClass } from '../run/main-class.js';
import type { Run } from '../run/run.js';

/** Logs the packages and folders that were searched, and warns of a scan that looks like a mistake. */
export class DiscoveryLog {
  constructor(private readonly run: Run) {}

  initialize(): void {
    const { application, factoriesLoader, logger, options } = this.run;
    for (const { name, directory, factories } of factoriesLoader.manifests) {
      const keys = Object.keys(factories).join(', ') || 'no factories';
      logger.debug(`Discovered the package ${name}${directory ? ` in ${directory}` : ''}: ${keys}`);
    }
    for (const source of options.modules || isBundled() ? [] : application.sources.filter(isClass)) {
      const scan = applicationOptionsOf(source)?.scan;
      const file = fileOf(source);
      if (!scan || !file) continue;
      for (const folder of [scan.directory ?? '.'].flat()) this.#review(source, scan, dirname(file), folder);
    }
  }

  #review(source: Class, scan: ScanOptions, home: string, relative: string): void {
    const { logger, scannedFiles, package: application, env } = this.run;
    const folder = resolve(home, relative);
    const isFind = ({ path, classes }: ScannedFile): boolean =>
      classes.some((type) => type !== source) && (isInside(folder, path) || !isInside(home, path));
    if (logger.isEnabled('debug')) {
      const { length } = scannedFiles
        .filter(isFind)
        .flatMap(({ classes }) => classes.filter((type) => type !== source));
      logger.debug(`Scanned ${folder}: ${length} ${length === 1 ? 'class' : 'classes'}`);
    }

    const holdsPackage = folder !== home && isInside(folder, application?.directory ?? home);
    if (!scan.include && (holdsPackage || folder === dirname(folder) || folder === env.HOME)) {
      logger.warn(
        `${source.name} scans ${folder}, which is suspiciously wide: every file there that declares a class is run. ` +
          'Narrow it with scan.directory or scan.include.',
      );
    } else if (!scannedFiles.some(isFind) && (scan.directory ?? scan.include ?? !this.#hasOtherWork(source))) {
      logger.warn(
        `${source.name} scans ${folder}, which matches no component. Check scan.directory and scan.include, ` +
          'or set scan to false.',
      );
    }
  }

  /** An application that lives in one file has nothing to find, and is no mistake. */
  #hasOtherWork(source: Class): boolean {
    const { imports, bean, phase, members } = declarationOf(source)!;
    const isOneOfSeveral = this.run.application.sources.length > 1;
    return isOneOfSeveral || (imports ?? bean?.provides ?? phase ?? members ?? traitsOf(source).events) !== undefined;
  }
}

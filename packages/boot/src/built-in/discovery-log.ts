import { dirname, resolve, sep } from 'node:path';
import type { Class, ScanOptions } from '@vernal/core';
import { declarationOf, isBundled, mergedMetadataOf } from '@vernal/core/internal';
import { applicationOptionsOf } from '../api/decorators/application.js';
import { ApplicationFailedEvent, ApplicationStartingEvent } from '../api/events/application-events.js';
import { isInside } from '../factories/class-reference.js';
import { fileOf, isClass } from '../run/main-class.js';
import type { Run } from '../run/run.js';
import { misspeltKeys, startersAmong, strandedAutoConfigurations } from './unread-factories.js';

/** One folder that an `@Application` class scans. */
interface Scan {
  readonly source: Class;
  readonly options: ScanOptions;
  /** The folder of the class's own file. */
  readonly home: string;
  readonly folder: string;
}

/** Logs the packages and folders that were searched, and warns of what looks like a mistake in either. */
export class DiscoveryLog {
  #hasScanned = false;

  constructor(private readonly run: Run) {}

  onApplicationEvent(event: object): void {
    if (event instanceof ApplicationStartingEvent) {
      this.#hasScanned = true;
      this.#logPackages();
      this.#reviewSetUp();
      for (const scan of this.#scans()) this.#review(scan);
    } else if (event instanceof ApplicationFailedEvent && !this.#hasScanned) {
      // A scan that is too wide often fails, on a file that was never meant to be loaded.
      this.#logPackages();
      for (const scan of this.#scans()) if (this.#isWide(scan)) this.#warnOfWidth(scan);
    }
  }

  #logPackages(): void {
    for (const { name, directory, factories } of this.run.factoriesLoader.manifests) {
      const keys = Object.keys(factories).join(', ') || 'no factories';
      this.run.logger.debug(`Discovered the package ${name}${directory ? ` in ${directory}` : ''}: ${keys}`);
    }
  }

  #reviewSetUp(): void {
    const { application, factoriesLoader, logger, mainClass, options } = this.run;
    for (const warning of misspeltKeys(factoriesLoader.manifests)) logger.warn(warning);
    if (mainClass && applicationOptionsOf(mainClass)) {
      for (const warning of strandedAutoConfigurations(factoriesLoader.manifests)) logger.warn(warning);
    } else if (mainClass && !declarationOf(mainClass) && application.sources.length === 1 && !options.modules) {
      logger.warn(`${mainClass.name} has no @Application(), so nothing is scanned and no starter is switched on.`);
    }
  }

  #scans(): Scan[] {
    if (this.run.options.modules || isBundled()) return [];
    return this.run.application.sources.filter(isClass).flatMap((source) => {
      const [options, file] = [applicationOptionsOf(source)?.scan, fileOf(source)];
      if (!options || !file) return [];
      const home = dirname(file);
      return [options.directory ?? '.'].flat().map((each) => ({ source, options, home, folder: resolve(home, each) }));
    });
  }

  #review(scan: Scan): void {
    const { logger, scannedFiles } = this.run;
    const { source, options, home, folder } = scan;
    // A file that is reached through a link has its real path, which may lie anywhere.
    const count = scannedFiles
      .flatMap(({ path, classes }) => (path.startsWith(folder + sep) || !path.startsWith(home + sep) ? classes : []))
      .filter((type) => type !== source).length;
    logger.debug(`Scanned ${folder}: ${count} ${count === 1 ? 'class' : 'classes'}`);

    if (this.#isWide(scan)) this.#warnOfWidth(scan);
    else if (count === 0 && (options.directory ?? options.include ?? !this.#hasOtherWork(source))) {
      logger.warn(
        `${source.name} scans ${folder}, which matches no component. Check scan.directory and scan.include, ` +
          'or set scan to false.',
      );
    }
  }

  #isWide({ options, home, folder }: Scan): boolean {
    const holdsPackage = folder !== home && isInside(folder, this.run.package?.directory ?? home);
    return !options.include && (holdsPackage || folder === dirname(folder) || folder === this.run.env.HOME);
  }

  #warnOfWidth({ source, folder }: Scan): void {
    this.run.logger.warn(
      `${source.name} scans ${folder}, which is suspiciously wide: every file there that declares a class is run. ` +
        'Narrow it with scan.directory or scan.include.',
    );
  }

  /** An application that lives in one file, or in its starters, has nothing to find, and is no mistake. */
  #hasOtherWork(source: Class): boolean {
    const { imports, bean, phase, members } = declarationOf(source)!;
    const { application, factoriesLoader } = this.run;
    if (application.sources.length > 1 || startersAmong(factoriesLoader.manifests).length > 0) return true;
    return (imports ?? bean?.provides ?? phase ?? members ?? mergedMetadataOf(source).events) !== undefined;
  }
}

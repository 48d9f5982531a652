import { dirname, resolve, sep } from 'node:path';
import type { Class, ScanOptions } from '@vernal/core';
import { declarationOf, isBundled, mergedMetadataOf } from '@vernal/core/internal';
import { applicationOptionsOf } from '../api/decorators/application.js';
import { ApplicationFailedEvent, ApplicationStartingEvent } from '../api/events/application-events.js';
import { isInside } from '../factories/class-reference.js';
import { fileOf, isClass } from '../run/main-class.js';
import type { ApplicationRun } from '../api/application-run.js';
import type { BootstrapOptions, ApplicationSource } from '../api/options.js';
import type { Package } from '../factories/packages.js';
import { misspeltKeys, startersAmong, unappliedAutoConfigurations } from './manifest-warnings.js';

interface Inputs extends ApplicationRun {
  readonly application: { readonly sources: readonly ApplicationSource[] };
  readonly options: Pick<BootstrapOptions, 'modules'>;
  readonly package: Package | undefined;
}

/** One folder that an `@Application` class scans. */
interface Scan {
  readonly source: Class;
  readonly options: ScanOptions;
  /** The folder of the class's own file. */
  readonly sourceFolder: string;
  readonly folder: string;
}

/** Logs the packages and folders that were searched, and warns of what looks like a mistake in either. */
export class DiscoveryLogger {
  readonly isInfrastructure = true;

  #hasScanned = false;

  constructor(private readonly run: Inputs) {}

  onApplicationEvent(event: object): void {
    if (event instanceof ApplicationStartingEvent) {
      this.#hasScanned = true;
      this.#logPackages();
      this.#checkSetUp();
      for (const scan of this.#scans()) this.#checkScan(scan);
    } else if (event instanceof ApplicationFailedEvent && !this.#hasScanned) {
      // A scan that is too wide often fails, on a file that was never meant to be loaded.
      this.#logPackages();
      for (const scan of this.#scans()) if (this.#isTooWide(scan)) this.#warnOfWideScan(scan);
    }
  }

  #logPackages(): void {
    for (const { name, directory, factories } of this.run.factoriesLoader.manifests) {
      const keys = Object.keys(factories).join(', ') || 'no factories';
      this.run.logger.debug(`Discovered the package ${name}${directory ? ` in ${directory}` : ''}: ${keys}`);
    }
  }

  #checkSetUp(): void {
    const { application, factoriesLoader, logger, mainClass, options } = this.run;
    for (const warning of misspeltKeys(factoriesLoader.manifests)) logger.warn(warning);
    if (mainClass && applicationOptionsOf(mainClass)) {
      for (const warning of unappliedAutoConfigurations(factoriesLoader.manifests)) logger.warn(warning);
    } else if (mainClass && !declarationOf(mainClass) && application.sources.length === 1 && !options.modules) {
      logger.warn(`${mainClass.name} has no @Application(), so nothing is scanned and no starter is switched on.`);
    }
  }

  #scans(): Scan[] {
    if (this.run.options.modules || isBundled()) return [];
    return this.run.application.sources.filter(isClass).flatMap((source) => {
      const [options, file] = [applicationOptionsOf(source)?.scan, fileOf(source)];
      if (!options || !file) return [];
      const sourceFolder = dirname(file);
      return [options.directory ?? '.']
        .flat()
        .map((each) => ({ source, options, sourceFolder, folder: resolve(sourceFolder, each) }));
    });
  }

  #checkScan(scan: Scan): void {
    const { logger, scannedFiles } = this.run;
    const { source, options, sourceFolder, folder } = scan;
    // A file that is reached through a link has its real path, which may be in any folder.
    const count = scannedFiles
      .flatMap(({ path, classes }) =>
        path.startsWith(folder + sep) || !path.startsWith(sourceFolder + sep) ? classes : [],
      )
      .filter((type) => type !== source).length;
    logger.debug(`Scanned ${folder}: ${count} ${count === 1 ? 'class' : 'classes'}`);

    if (this.#isTooWide(scan)) this.#warnOfWideScan(scan);
    else if (count === 0 && (options.directory ?? options.include ?? !this.#hasOtherBeans(source))) {
      logger.warn(
        `${source.name} scans ${folder}, which matches no component. Check scan.directory and scan.include, ` +
          'or set scan to false.',
      );
    }
  }

  #isTooWide({ options, sourceFolder, folder }: Scan): boolean {
    const holdsPackage = folder !== sourceFolder && isInside(folder, this.run.package?.directory ?? sourceFolder);
    return !options.include && (holdsPackage || folder === dirname(folder) || folder === this.run.env.HOME);
  }

  #warnOfWideScan({ source, folder }: Scan): void {
    this.run.logger.warn(
      `${source.name} scans ${folder}, which is suspiciously wide: every file there that declares a class is run. ` +
        'Narrow it with scan.directory or scan.include.',
    );
  }

  /** An empty scan is correct for an application whose beans are all in its main file or in starters. */
  #hasOtherBeans(source: Class): boolean {
    const { imports, bean, phase, members } = declarationOf(source)!;
    const { application, factoriesLoader } = this.run;
    if (application.sources.length > 1 || startersAmong(factoriesLoader.manifests).length > 0) return true;
    return (imports ?? bean?.provides ?? phase ?? members ?? mergedMetadataOf(source).events) !== undefined;
  }
}

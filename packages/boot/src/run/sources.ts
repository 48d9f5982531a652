import { type ApplicationContext, type Class, UsageError, type ApplicationListener } from '@vernal/core';
import {
  declarationOf,
  defineClass,
  dependencyDescriptorsOf,
  scannedClasses,
  mergedMetadataOf,
} from '@vernal/core/internal';
import type { ApplicationSource } from '../api/options.js';
import { isInitializer } from '../api/decorators/initializer.js';
import { isClass } from './main-class.js';
import type { Watchdog } from './watchdog.js';
import type { ExtensionRegistry } from './extension-registry.js';
import type { ApplicationContextInitializer } from '../api/decorators/initializer.js';
import { scanFolders, type ScanInputs, scanNested, scanSources } from './scanning.js';

/** What the sources need from a run. */
export interface SourceInputs extends ScanInputs {
  readonly initializers: ExtensionRegistry<ApplicationContextInitializer>;
  readonly listeners: ExtensionRegistry<ApplicationListener>;
  readonly watchdog: Watchdog;
}

/** The classes and functions to register in a run's context. It separates the initializers and listeners from them. */
export class Sources {
  /** The initializers and listeners that were found and are not beans as well. */
  readonly nonBeans = new Set<Class>();
  /** The classes whose own imports and scan have been searched for initializers and listeners. */
  readonly searched = new Set<Class>();
  readonly #toRegister: ApplicationSource[] = [];

  constructor(private readonly run: SourceInputs) {}

  /** Adds sources with the classes that they scan. The initializers and listeners among them go to the run. */
  async add(sources: readonly ApplicationSource[]): Promise<void> {
    if (sources.length === 0 || sources.some((source) => Object(source) !== source)) {
      throw new UsageError(
        'An application needs its main class, but was given nothing or undefined. Look for an import cycle between files.',
      );
    }
    await this.#add(await scanSources(this.run, sources.filter(isClass)), sources);
  }

  /** Like {@link add}, for the classes in these folders. */
  async addFolders(folders: readonly string[]): Promise<void> {
    await this.#add(await scanFolders(this.run, folders), []);
  }

  /** Registers the classes and calls the functions, in the order in which they were given. */
  async registerIn(context: ApplicationContext): Promise<void> {
    for (const source of this.#toRegister) {
      if (typeof source !== 'function' || isClass(source)) context.register(source);
      else await this.run.watchdog.step(`the source ${source.name || 'function'}`, () => source(context));
    }
  }

  async #add(scanned: readonly Class[], given: readonly ApplicationSource[]): Promise<void> {
    await this.#search([...scanned, ...given.filter(isClass)]);
    const isBean = (source: unknown): boolean => !this.nonBeans.has(source as Class);
    this.#toRegister.push(scannedClasses(scanned.filter(isBean), this.run.scannedFiles), ...given.filter(isBean));
  }

  /** Follows imports and nested scans, except those of conditional classes: conditions are evaluated later. */
  async #search(roots: readonly Class[]): Promise<void> {
    const classes = new Set(roots);
    const imported = new Set<Class>();
    for (const type of classes) {
      // A listener that is imported becomes a bean.
      if (!imported.has(type) || isInitializer(type)) this.#addIfExtension(type);
      const declaration = declarationOf(type);
      if (declaration?.conditions || declaration?.deferredImportSelector) continue;
      this.searched.add(type);
      if (!declaration?.scan && !declaration?.imports) continue;
      const { imports = [], scan } = declaration;
      for (const each of scan ? await scanNested(type) : []) classes.add(each);
      for (const each of imports.filter(isClass)) {
        if (!classes.has(each)) imported.add(each);
        classes.add(each);
      }
    }
  }

  #addIfExtension(type: Class): void {
    const declaration = declarationOf(type);
    const isComponent = declaration?.bean !== undefined || declaration?.phase !== undefined;
    const initializes = isInitializer(type);
    const listens =
      declaration?.events !== undefined && !isComponent && dependencyDescriptorsOf(defineClass(type)).length === 0;
    if (!initializes && !listens) return;
    if (initializes) this.run.initializers.addScanned(type);
    if (listens) this.run.listeners.addScanned(type);
    if (!isComponent && (listens || mergedMetadataOf(type).events === undefined)) this.nonBeans.add(type);
  }
}

import { type ApplicationContext, type Class, UsageError } from '@vernal/core';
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
import type { Run } from './run.js';
import { scanFor, scanNested } from './scanning.js';

/** What a run's context is made of. It sorts out the classes that work before there are beans. */
export class Sources {
  /** The initializers and listeners that were found and are not beans as well. */
  readonly nonBeans = new Set<Class>();
  /** The classes whose own imports and scan have been searched for more of them. */
  readonly searched = new Set<Class>();
  readonly #toRegister: ApplicationSource[] = [];

  constructor(private readonly run: Run) {}

  /** Scans for these sources, and hands the run the initializers and listeners that turn up. */
  async add(sources: readonly ApplicationSource[]): Promise<void> {
    if (sources.length === 0 || sources.some((source) => Object(source) !== source)) {
      throw new UsageError(
        'An application needs its main class, but was given nothing or undefined. Look for an import cycle between files.',
      );
    }
    const given = sources.filter(isClass);
    const found = await scanFor(this.run, given);
    await this.#search([...found, ...given]);
    const isBean = (source: unknown): boolean => !this.nonBeans.has(source as Class);
    this.#toRegister.push(scannedClasses(found.filter(isBean)), ...sources.filter(isBean));
  }

  /** Registers the classes and calls the functions, in the order in which they were given. */
  async registerIn(context: ApplicationContext): Promise<void> {
    for (const source of this.#toRegister) {
      if (typeof source !== 'function' || isClass(source)) context.register(source);
      else await this.run.watch.during(`the source ${source.name || 'function'}`, () => source(context));
    }
  }

  /** Follows imports and nested scans as far as no condition is in the way, since none is settled this early. */
  async #search(roots: readonly Class[]): Promise<void> {
    const classes = new Set(roots);
    const imported = new Set<Class>();
    for (const type of classes) {
      // To import a listener is to ask for a bean.
      if (!imported.has(type) || isInitializer(type)) this.#sortOut(type);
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

  #sortOut(type: Class): void {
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

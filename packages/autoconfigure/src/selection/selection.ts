import { dirname } from 'node:path';
import {
  type ApplicationContext,
  type Class,
  type Environment,
  FactoriesLoader,
  type FactoryEntry,
  FactoryEntryError,
  type ImportContext,
  UsageError,
} from '@vernal/boot';
import { declarationOf, type InternalImportContext } from '@vernal/boot/internal';
import { Candidates, exportNameOf } from './candidates.js';
import { Exclusions } from './exclusions.js';
import { exclusionsOf, orderingOf } from './metadata.js';
import { findMinifiedTies, sortAutoConfigurations } from './sort.js';

const KEY = 'AutoConfiguration';
const ENABLED_KEYS = ['vernal.autoconfigure.enabled', 'vernal.boot.enableautoconfiguration'];

const selections = new WeakMap<ApplicationContext, AutoConfigurationSelection>();

/** Selects the auto-configurations of one context, and records the result. */
export class AutoConfigurationSelection {
  readonly candidates = new Candidates();
  /** The selected classes, in order. Their conditions may still disable them. */
  readonly selected = new Set<Class>();
  /** The reason for each excluded class, and for each excluded manifest entry that could not be loaded. */
  readonly excluded = new Map<Class | FactoryEntry, string>();
  #hasReadManifests = false;

  /** The selection of a context. It is empty until the context collects its beans. */
  static of(context: ApplicationContext): AutoConfigurationSelection {
    if (!selections.has(context)) selections.set(context, new AutoConfigurationSelection());
    return selections.get(context)!;
  }

  /** Returns the auto-configurations to register next. It is called again if one of them imports another. */
  async select(context: ImportContext): Promise<Class[]> {
    const { candidates, selected, excluded } = this;
    const enablingClasses = context.classes.filter(exclusionsOf);
    if (enablingClasses.length === 0 && context.requested.length === 0) return [];
    for (const type of context.requested) candidates.add(type);

    const off = switchedOffBy(context.environment);
    if (off !== undefined) {
      for (const type of context.requested) this.#exclude(context, type, `the property ${off} is false`);
      return [];
    }

    const exclusions = new Exclusions(enablingClasses, context.environment);
    if (!this.#hasReadManifests) {
      this.#hasReadManifests = true;
      const unloadable = enablingClasses[0]
        ? await this.#readManifests(factoriesOf(context, enablingClasses[0]), exclusions)
        : [];
      for (const warning of exclusions.check(candidates, unloadable)) context.logger.warn(warning);
    }
    for (const [type, source] of exclusions.resolve(candidates)) this.#exclude(context, type, `${source} excludes it`);

    const chosen = candidates.classes.filter((type) => !excluded.has(type) && !selected.has(type));
    const sorted = sortAutoConfigurations(chosen, candidates);
    for (const type of sorted) selected.add(type);
    for (const [a, b] of findMinifiedTies(sorted, candidates))
      (context as InternalImportContext).reportMinifiedOrder(a, b);
    return sorted;
  }

  /** How reports name an excluded class or entry. */
  nameOf(item: Class | FactoryEntry): string {
    return typeof item === 'function' ? this.candidates.nameOf(item) : exportNameOf(item)!;
  }

  #exclude(context: ImportContext, type: Class, reason: string): void {
    if (!this.excluded.has(type)) context.decline(type, reason);
    this.excluded.set(type, reason);
  }

  /** Adds the classes that manifests list to the candidates. Returns the excluded entries that could not be loaded. */
  async #readManifests(factories: FactoriesLoader, exclusions: Exclusions): Promise<FactoryEntry[]> {
    const unloadable: FactoryEntry[] = [];
    const onFailure = (error: FactoryEntryError): void => {
      const entry = factories
        .entries(KEY)
        .find(({ manifest, text }) => manifest.name === error.packageName && text === error.entry)!;
      const source = exclusions.sourceFor(entry);
      if (source === undefined) throw error;
      this.excluded.set(entry, `${source} excludes it`);
      unloadable.push(entry);
    };
    for (const { type, entry } of await factories.loadClasses(KEY, { onFailure })) {
      if (orderingOf(type)) this.candidates.add(type, entry);
      else onFailure(new FactoryEntryError(entry, new UsageError(`${type.name} lacks @AutoConfiguration.`)));
    }
    return unloadable;
  }
}

function switchedOffBy(environment: Environment): string | undefined {
  return ENABLED_KEYS.find((key) => environment.getProperty(key, Boolean) === false);
}

/**
 * Boot's factories loader. In a context that boot did not create, the loader of the package that declares the class.
 */
function factoriesOf(context: ImportContext, enablingClass: Class): FactoriesLoader {
  const registered = context.getInstance(FactoriesLoader);
  if (registered) return registered;
  const file = declarationOf(enablingClass)?.origin?.file;
  return FactoriesLoader.discover(file === undefined ? '.' : dirname(file));
}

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
import { declarationOf } from '@vernal/boot/internal';
import { Catalogue, exportNameOf } from './catalogue.js';
import { Exclusions } from './exclusions.js';
import { exclusionsOf, placementOf } from './placement.js';
import { sortAutoConfigurations } from './sort.js';

const KEY = 'AutoConfiguration';
const SWITCHES = ['vernal.autoconfigure.enabled', 'vernal.boot.enableautoconfiguration'];

const selections = new WeakMap<ApplicationContext, Selection>();

/** Chooses the auto-configurations of one context, and remembers what it chose. */
export class Selection {
  readonly catalogue = new Catalogue();
  /** The classes that were taken in, in order. Their conditions may still switch them off. */
  readonly admitted = new Set<Class>();
  /** For each class that was left out, or entry that could not even be loaded, the reason. */
  readonly excluded = new Map<Class | FactoryEntry, string>();
  #hasBegun = false;

  /** The selection of a context. It is empty until the context collects its beans. */
  static of(context: ApplicationContext): Selection {
    if (!selections.has(context)) selections.set(context, new Selection());
    return selections.get(context)!;
  }

  /** The auto-configurations to take in next. One that imports another makes for a further call. */
  async select(context: ImportContext): Promise<Class[]> {
    const { catalogue, admitted, excluded } = this;
    const enablers = context.classes.filter(exclusionsOf);
    if (enablers.length === 0 && context.requested.length === 0) return [];
    for (const type of context.requested) catalogue.add(type);

    const off = switchedOffBy(context.environment);
    if (off !== undefined) {
      for (const type of context.requested) this.#exclude(context, type, `the property ${off} is false`);
      return [];
    }

    const exclusions = new Exclusions(enablers, context.environment);
    if (!this.#hasBegun) {
      this.#hasBegun = true;
      const unloadable = enablers[0] ? await this.#readManifests(factoriesOf(context, enablers[0]), exclusions) : [];
      for (const warning of exclusions.check(catalogue, unloadable)) context.logger.warn(warning);
    }
    for (const [type, source] of exclusions.resolve(catalogue)) this.#exclude(context, type, `${source} excludes it`);

    const chosen = catalogue.classes.filter((type) => !excluded.has(type) && !admitted.has(type));
    const sorted = sortAutoConfigurations(chosen, catalogue);
    for (const type of sorted) admitted.add(type);
    return sorted;
  }

  /** How reports name an excluded class or entry. */
  nameOf(item: Class | FactoryEntry): string {
    return typeof item === 'function' ? this.catalogue.nameOf(item) : exportNameOf(item)!;
  }

  #exclude(context: ImportContext, type: Class, reason: string): void {
    if (!this.excluded.has(type)) context.decline(type, reason);
    this.excluded.set(type, reason);
  }

  /** Fills the catalogue, and gives the entries that cannot be loaded but are excluded anyway. */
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
      if (placementOf(type)) this.catalogue.add(type, entry);
      else onFailure(new FactoryEntryError(entry, new UsageError(`${type.name} lacks @AutoConfiguration.`)));
    }
    return unloadable;
  }
}

function switchedOffBy(environment: Environment): string | undefined {
  return SWITCHES.find((key) => environment.getProperty(key, Boolean) === false);
}

/** Boot's loader, or in a context that boot did not make, that of the package which declares the class. */
function factoriesOf(context: ImportContext, enabler: Class): FactoriesLoader {
  const registered = context.getInstance(FactoriesLoader);
  if (registered) return registered;
  const file = declarationOf(enabler)?.origin?.position?.file;
  return FactoriesLoader.discover(file === undefined ? '.' : dirname(file));
}

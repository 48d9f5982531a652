import { type Class, type Environment, type FactoryEntry, listOf } from '@vernal/boot';
import { declarationOf, nearest, reachable } from '@vernal/boot/internal';
import { type Candidates, exportNameOf, namesOf } from './candidates.js';
import { InvalidExclusionError } from './errors.js';
import { type AutoConfigurationReference, toReferenceList, exclusionsOf, orderingOf } from './metadata.js';

const EXCLUDE = 'vernal.autoconfigure.exclude';

/** The auto-configurations that the application's classes and `vernal.autoconfigure.exclude` exclude. */
export class Exclusions {
  /** For each reference, what excludes it. */
  readonly #sources = new Map<AutoConfigurationReference, string>();

  constructor(enablingClasses: readonly Class[], environment: Environment) {
    for (const name of environment.getProperty(EXCLUDE, listOf(String)) ?? []) {
      const origin = environment.getOrigin(EXCLUDE);
      if (name !== '') this.#sources.set(name, origin ? `${EXCLUDE} (${String(origin)})` : EXCLUDE);
    }
    for (const type of enablingClasses) {
      for (const reference of toReferenceList(exclusionsOf(type), 'exclude', type))
        this.#sources.set(reference, type.name);
    }
  }

  /** For each excluded class of the catalogue, what excludes it. */
  resolve(candidates: Candidates): Map<Class, string> {
    return new Map(
      [...this.#sources].flatMap(([reference, source]) => candidates.find(reference).map((type) => [type, source])),
    );
  }

  /** What excludes an entry by name. Such an entry need not be loadable. */
  sourceFor(entry: FactoryEntry): string | undefined {
    const name = exportNameOf(entry);
    return name && namesOf(name, entry).flatMap((each) => this.#sources.get(each) ?? [])[0];
  }

  /** Throws for an excluded class that is not a candidate. Returns a warning for each unknown name. */
  check(candidates: Candidates, unloadable: readonly FactoryEntry[]): string[] {
    const unknown = [...this.#sources.keys()].filter((reference) => candidates.find(reference).length === 0);
    if (unknown.length === 0) return [];

    const imported = [...reachable(candidates.classes, importsOf)].filter(orderingOf);
    const invalid = unknown.filter((each) => typeof each === 'function').filter((type) => !imported.includes(type));
    if (invalid.length > 0) throw new InvalidExclusionError(invalid.map(({ name }) => name));

    const names = [
      ...candidates.names,
      ...imported.map(({ name }) => name),
      ...unloadable.flatMap((entry) => namesOf(exportNameOf(entry)!, entry)),
    ];
    return unknown
      .filter((each) => typeof each === 'string')
      .filter((name) => !names.includes(name))
      .map((name) => {
        // Spring Boot's files name a class with its Java package.
        const guess = nearest(name, names) ?? nearest(name.replace(/^.*[.#]/, ''), names);
        const hint = guess === undefined ? '' : ` Did you mean ${guess}?`;
        return `${this.#sources.get(name)} excludes ${name}, but no auto-configuration has that name.${hint}`;
      });
  }
}

function importsOf(type: Class): Class[] {
  return (declarationOf(type)?.imports ?? []).filter((entry) => typeof entry === 'function');
}

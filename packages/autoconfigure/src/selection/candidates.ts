import type { Class, FactoriesManifest, FactoryEntry } from '@vernal/boot';
import { append } from '@vernal/boot/internal';
import type { AutoConfigurationReference } from './metadata.js';

/** The candidate auto-configurations of an application, indexed by name. */
export class Candidates {
  /** A class that is listed in `imports`, and in no manifest, has no entry. */
  readonly #entries = new Map<Class, FactoryEntry | undefined>();
  #byName: Map<string, Class[]> | undefined;

  get classes(): Class[] {
    return [...this.#entries.keys()];
  }

  /** Every name that refers to one of the classes. */
  get names(): Iterable<string> {
    return this.#index.keys();
  }

  add(type: Class, entry?: FactoryEntry): void {
    this.#entries.set(type, entry ?? this.#entries.get(type));
    this.#byName = undefined;
  }

  /** The classes that a reference matches. Two packages may use the same name. */
  find(reference: AutoConfigurationReference): readonly Class[] {
    if (typeof reference === 'string') return this.#index.get(reference) ?? [];
    return this.#entries.has(reference) ? [reference] : [];
  }

  /** The manifest that lists the class. */
  manifestOf(type: Class): FactoriesManifest | undefined {
    return this.#entries.get(type)?.manifest;
  }

  /** The export name in its manifest, which minifying does not change. Otherwise the name of the class. */
  nameOf(type: Class): string {
    const entry = this.#entries.get(type);
    return (entry && exportNameOf(entry)) ?? type.name;
  }

  get #index(): Map<string, Class[]> {
    if (this.#byName) return this.#byName;
    const index = new Map<string, Class[]>();
    for (const [type, entry] of this.#entries) {
      for (const name of namesOf(this.nameOf(type), entry)) append(index, name, type);
    }
    return (this.#byName = index);
  }
}

/** The export that an entry names, unless it is the default one. */
export function exportNameOf({ text }: FactoryEntry): string | undefined {
  const hash = text.lastIndexOf('#');
  const name = hash < 0 ? 'default' : text.slice(hash + 1).trim();
  return name === 'default' ? undefined : name;
}

/** The accepted forms of a name: `Name` and `package#Name`. */
export function namesOf(name: string, entry: FactoryEntry | undefined): string[] {
  return entry ? [name, `${entry.manifest.name}#${name}`] : [name];
}

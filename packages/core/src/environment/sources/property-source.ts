import { flatten } from './flatten.js';
import { Origin } from './origin.js';

/** A named set of values, each held as text. */
export interface PropertySource {
  /** Unique among the sources of an environment. */
  readonly name: string;
  /** Marks every value as a secret, whatever its key is called, so that it is masked wherever it is printed. */
  readonly secret?: boolean;
  /** The text under exactly this key, placeholders unresolved. */
  getProperty(key: string): string | undefined;
  /**
   * Every key, read once. A source that cannot list its keys leaves this out: it is then asked for keys in lower case
   * with dashes, and adds no entries to maps.
   */
  keys?(): Iterable<string>;
  /** Where the value of exactly this key was written. The default names the source. */
  getOrigin?(key: string): Origin | undefined;
}

/** A copy of an object's values. Nested objects become dotted keys, arrays become indexes, and `null` sets nothing. */
export class MapPropertySource implements PropertySource {
  readonly name: string;
  readonly #values: ReadonlyMap<string, string>;

  constructor(name: string, values: object) {
    this.name = name;
    this.#values = flatten(values, name);
  }

  getProperty(key: string): string | undefined {
    return this.#values.get(key);
  }

  keys(): Iterable<string> {
    return this.#values.keys();
  }
}

/** Environment variables, whose names are relaxed further: `SHOP_TAGS_0` sets `shop.tags[0]`. */
export class VariablesPropertySource implements PropertySource {
  readonly name: string;
  /** What a variable's name must start with to set a key, such as `SHOP_`. Any variable can be read by its full name. */
  readonly prefix: string;
  readonly #variables: Readonly<Record<string, string | undefined>>;

  constructor(
    name: string,
    variables: Readonly<Record<string, string | undefined>>,
    prefix = '',
    /** Values that a placeholder gets if no source sets its key. They are not bound to fields. */
    readonly placeholderDefaults?: PropertySource,
  ) {
    this.name = name;
    this.prefix = prefix.toUpperCase().replace(/[.-]/g, '_').replace(/[^_]$/, '$&_');
    this.#variables = variables;
  }

  // Each read of `process.env` searches all variables. So this reads a variable once, and `keys()` reads no values.
  getProperty(name: string): string | undefined {
    const isInherited = name in Object.prototype && !Object.hasOwn(this.#variables, name);
    return isInherited ? undefined : this.#variables[name]?.toString();
  }

  keys(): Iterable<string> {
    return Object.getOwnPropertyNames(this.#variables).filter((name) => name.toUpperCase().startsWith(this.prefix));
  }

  getOrigin(name: string): Origin {
    return new Origin({ source: this.name, variable: name });
  }
}

/** What one package contributes: the `vernal.factories` field of its `package.json`. */
export interface FactoriesManifest {
  /** The package's name. */
  readonly name: string;
  /** The package's real folder. A manifest that was loaded ahead of time may have none. */
  readonly directory?: string;
  /** For each key, entries such as `./dist/index.js#MailDefaults`. */
  readonly factories: Readonly<Record<string, readonly string[]>>;
  /** Modules, or functions that load them, by the path that the entries use. If given, no file is read. */
  readonly modules?: Readonly<Record<string, object | (() => unknown)>>;
}

/** One entry of a manifest. */
export interface FactoryEntry {
  readonly manifest: FactoriesManifest;
  /** The key that lists it, such as `AutoConfiguration`. */
  readonly key: string;
  /** The entry as it was written. */
  readonly text: string;
}

/** Where an entry's class is, for a tool that writes static imports. */
export interface FactoryLocation {
  /** The part before the `#`, which keys {@link FactoriesManifest.modules}. */
  readonly path: string;
  /** The absolute path of the module. */
  readonly file: string;
  /** The part after the `#`, or `default`. */
  readonly exportName: string;
}

/** A class that a manifest lists. */
export type FactoryClass<T = object> = new (...args: never[]) => T;

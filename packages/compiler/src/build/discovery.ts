/** The scan that one class declares. */
export interface Scan {
  /** The class's name and file. */
  readonly name: string;
  readonly file: string;
  readonly files: readonly { readonly path: string; readonly isMain: boolean }[];
}

/** A package's factories, with the file of each module that they name. */
export interface Manifest {
  readonly name: string;
  readonly factories: Readonly<Record<string, readonly string[]>>;
  readonly files: Readonly<Record<string, string>>;
}

/** What an application finds on disk when it starts, which a build has to record. */
export interface Discovery {
  /** The main file of the package from which it takes `bootstrap()`. */
  readonly bootFile: string;
  readonly scans: readonly Scan[];
  readonly manifests: readonly Manifest[];
}

/** A file that a scan found when the build was made. */
export interface BuiltFile {
  /** Its path in the project. */
  readonly path: string;
  /** Absent for a main file, which is already running. */
  readonly load?: () => unknown;
}

/** What `vernal build` records in place of the folders that a bundle does not have. */
export interface Build {
  /** The files that each class scans, by `<path of its file>#<its name>`. */
  readonly scans: Readonly<Record<string, readonly BuiltFile[]>>;
  /** The factories manifests of the application and its starters. */
  readonly manifests: readonly object[];
  /** The names of the packages that it holds. */
  readonly packages: readonly string[];
  /** The path of the bundle. */
  readonly bundleFile: string;
  /** The name that the bundle has in V8's code cache, which cannot know that path. */
  readonly cachedName: string;
}

/** The build that this process runs, if it runs one. */
export function currentBuild(): Build | undefined {
  return Reflect.get(globalThis, Symbol.for('vernal.build.1')) as Build | undefined;
}

/** The file that a name in a stack trace stands for. */
export function fileOfScript(name: string): string {
  const build = currentBuild();
  return name === build?.cachedName ? build.bundleFile : name;
}

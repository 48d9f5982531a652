import { dirname, join, parse } from 'node:path';
import { ConfigLocationError, ConfigNotFoundError } from '../errors.js';
import type { PropertySourceLoader } from '../formats/property-source-loader.js';
import type { ConfigFiles } from './config-files.js';
import type { ConfigResource } from './config-resource.js';
import { ConfigTreeSource } from './config-tree.js';
import { parseDocuments } from './documents.js';
import type { Location } from './location.js';

/** A config file that may exist, or the folder of a config tree if it has no loader. */
interface FileCandidate {
  readonly path: string;
  readonly loader?: PropertySourceLoader;
}

/** The options of a `ConfigFileFinder`. */
export interface FinderOptions {
  readonly files: ConfigFiles;
  readonly loaders: readonly PropertySourceLoader[];
  /** The base names to look for in a folder, lowest first. */
  readonly names: readonly string[];
}

/** Finds the files that config locations refer to. */
export class ConfigFileFinder {
  /** The loader for each extension, highest precedence first. */
  readonly formats = new Map<string, PropertySourceLoader>();
  /** The existing folders that were searched for the base names. */
  readonly searchedFolders = new Set<string>();
  /** The names of the files that were found, without their extensions. */
  readonly foundStems = new Set<string>();

  constructor(readonly options: FinderOptions) {
    for (const loader of options.loaders) {
      for (const extension of loader.extensions) if (!this.formats.has(extension)) this.formats.set(extension, loader);
    }
  }

  /** The files of a location for one profile or for none, lowest first. Throws if a required location is missing. */
  find(location: Location, profile: string | undefined): ConfigResource[] {
    const plain = profile === undefined;
    if (location.kind === 'tree' && !plain) return [];

    const bases = this.#expand(location);
    const candidates = this.#candidatesIn(bases, plain ? '' : `-${profile}`, location);
    const found = candidates.filter(({ path }) => this.options.files.stat(path));

    const missing = (location.kind === 'folder' ? bases : found).length === 0;
    if (plain && missing && !location.mayBeMissing) {
      const { path, afterWildcard } = location;
      const searched = afterWildcard === undefined ? path : join(path, '*', afterWildcard);
      throw new ConfigNotFoundError(location.text, searched, location.origin);
    }
    for (const { path } of found) this.foundStems.add(parse(path).name);
    return found.map((file) => this.#toResource(file, profile));
  }

  #candidatesIn(bases: readonly string[], suffix: string, location: Location): FileCandidate[] {
    if (location.kind === 'tree') return bases.map((path) => ({ path }));
    if (location.kind === 'file') return bases.flatMap((path) => this.#asFile(path, suffix, location));
    for (const folder of bases) this.searchedFolders.add(folder);
    return this.#inFolders(bases, suffix);
  }

  #toResource({ path, loader }: FileCandidate, profile: string | undefined): ConfigResource {
    const { files } = this.options;
    return {
      id: path,
      name: files.nameOf(path),
      profile,
      folder: loader ? dirname(path) : path,
      read: () => (loader ? parseDocuments(files.read(path), loader) : [new ConfigTreeSource(path, files)]),
    };
  }

  /** Expands the wildcard of a location. Folders that do not exist are left out. */
  #expand({ kind, path, afterWildcard }: Location): string[] {
    const { files } = this.options;
    const isFolder = (candidate: string): boolean => files.stat(candidate)?.isDirectory() ?? false;
    if (afterWildcard === undefined) return kind === 'file' || isFolder(path) ? [path] : [];
    // A mounted volume has a lost+found that only root may enter.
    const names = isFolder(path) ? files.list(path).filter((name) => name !== 'lost+found') : [];
    return names.filter((name) => isFolder(join(path, name))).map((name) => join(path, name, afterWildcard));
  }

  #inFolders(folders: readonly string[], suffix: string): FileCandidate[] {
    const formats = [...this.formats].reverse();
    return this.options.names.flatMap((name) =>
      formats.flatMap(([extension, loader]) =>
        folders.map((folder) => ({ path: join(folder, `${name}${suffix}.${extension}`), loader })),
      ),
    );
  }

  #asFile(path: string, suffix: string, { hint, text, origin, optional }: Location): FileCandidate[] {
    for (const [extension, loader] of this.formats) {
      if (hint === extension) return [{ path: path + suffix, loader }];
      const stem = path.slice(0, -extension.length - 1);
      if (!hint && path.toLowerCase().endsWith(`.${extension}`))
        return [{ path: stem + suffix + path.slice(stem.length), loader }];
    }
    if (optional && !this.options.files.stat(path)) return [];
    const known = [...this.formats.keys()].map((extension) => `.${extension}`).join(', ');
    const advice = `End a folder with a slash: ${text}/. Give a file one of ${known}, or name its format: ${text}[.yml].`;
    throw new ConfigLocationError(text, 'is neither a folder nor a file of a known format', { origin, advice });
  }
}

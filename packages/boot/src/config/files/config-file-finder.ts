import { join } from 'node:path';
import type { Logger } from '@vernal/core';
import { inOneLine, withOrigin } from '@vernal/core/internal';
import { ConfigLocationError, ConfigNotFoundError } from '../errors.js';
import type { PropertySourceLoader } from '../formats/property-source-loader.js';
import type { ConfigFiles } from './config-files.js';
import type { Location } from './location.js';

/** An existing config file, or the folder of a config tree if it has no loader. */
export interface FoundFile {
  readonly path: string;
  readonly loader?: PropertySourceLoader;
  /** The profile, if it is a profile-specific file such as `application-prod.yml`. */
  readonly profile?: string | undefined;
}

/** The options of a `ConfigFileFinder`. */
export interface FinderOptions {
  readonly files: ConfigFiles;
  readonly loaders: readonly PropertySourceLoader[];
  /** The base names to look for in a folder, lowest first. */
  readonly names: readonly string[];
  /** Treats every location as optional. */
  readonly ignoreMissing: boolean;
  readonly logger: Logger;
}

/** Finds the files that config locations refer to. */
export class ConfigFileFinder {
  /** Highest first. */
  readonly #formats = new Map<string, PropertySourceLoader>();
  readonly #warned = new Set<string>();

  constructor(private readonly options: FinderOptions) {
    for (const loader of options.loaders) {
      for (const extension of loader.extensions)
        if (!this.#formats.has(extension)) this.#formats.set(extension, loader);
    }
  }

  /** The files of a group of locations, lowest first: the plain ones, then those of each profile in turn. */
  find(group: readonly Location[], profiles: readonly string[]): FoundFile[] {
    return [undefined, ...profiles].flatMap((profile) => group.flatMap((location) => this.#find(location, profile)));
  }

  #find(location: Location, profile: string | undefined): FoundFile[] {
    const plain = profile === undefined;
    if (location.kind === 'foreign') return this.#unsupported(location);
    if (location.kind === 'tree' && !plain) return [];

    const bases = this.#expand(location);
    const suffix = plain ? '' : `-${profile}`;
    const candidates =
      location.kind === 'tree'
        ? bases.map((path) => ({ path }))
        : location.kind === 'folder'
          ? this.#inFolders(bases, suffix)
          : bases.flatMap((path) => this.#asFile(path, suffix, location));
    const found = candidates.filter(({ path }) => this.options.files.stat(path)).map((it) => ({ ...it, profile }));

    const missing = (location.kind === 'folder' ? bases : found).length === 0;
    if (plain && missing && !location.optional && !this.options.ignoreMissing) {
      const { path, afterWildcard } = location;
      const searched = afterWildcard === undefined ? path : join(path, '*', afterWildcard);
      throw new ConfigNotFoundError(location.text, searched, location.origin);
    }
    return found;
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

  #inFolders(folders: readonly string[], suffix: string): FoundFile[] {
    const formats = [...this.#formats].reverse();
    return this.options.names.flatMap((name) =>
      formats.flatMap(([extension, loader]) =>
        folders.map((folder) => ({ path: join(folder, `${name}${suffix}.${extension}`), loader })),
      ),
    );
  }

  #asFile(path: string, suffix: string, { hint, text, origin, optional }: Location): FoundFile[] {
    for (const [extension, loader] of this.#formats) {
      if (hint === extension) return [{ path: path + suffix, loader }];
      const stem = path.slice(0, -extension.length - 1);
      if (!hint && path.toLowerCase().endsWith(`.${extension}`))
        return [{ path: stem + suffix + path.slice(stem.length), loader }];
    }
    if (optional && !this.options.files.stat(path)) return [];
    const known = [...this.#formats.keys()].map((extension) => `.${extension}`).join(', ');
    const advice = `End a folder with a slash: ${text}/. Give a file one of ${known}, or name its format: ${text}[.yml].`;
    throw new ConfigLocationError(text, 'is neither a folder nor a file of a known format', { origin, advice });
  }

  #unsupported({ text, origin, optional }: Location): FoundFile[] {
    const reason = 'has a prefix other than file:, classpath: and configtree:';
    const advice = 'To read settings from a server, add a property source in an EnvironmentPostProcessor.';
    if (!optional) throw new ConfigLocationError(text, reason, { origin, advice });
    if (!this.#warned.has(text))
      this.options.logger.warn(inOneLine(withOrigin(`The config location ${text} is skipped: it ${reason}.`, origin)));
    this.#warned.add(text);
    return [];
  }
}

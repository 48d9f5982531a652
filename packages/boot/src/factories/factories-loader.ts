import { resolve } from 'node:path';
import { UsageError } from '@vernal/core';
import { isPromise, ModuleLoader, sortByOrder } from '@vernal/core/internal';
import { builtInManifest } from './built-in-manifest.js';
import { assertMethods, exportedClass, parseClassReference, resolveModuleFile } from './class-reference.js';
import { discoverManifests } from './discovery.js';
import { FactoryEntryError } from './errors.js';
import type { FactoriesManifest, FactoryClass, FactoryEntry, FactoryLocation } from './manifest.js';
import { findEnclosingPackage } from './packages.js';

/** How {@link FactoriesLoader.load} builds the classes of a key. */
export interface LoadFactoriesOptions {
  /** Passed to each constructor. */
  readonly args?: readonly unknown[];
  /** Methods that each instance must have. */
  readonly methods?: readonly string[];
  /** Called for each entry that cannot be used, which is then left out. Without it, such an entry is an error. */
  readonly onFailure?: (error: FactoryEntryError) => void;
}

/** A class, with the first entry that lists it. */
export interface LoadedFactory {
  readonly type: FactoryClass;
  readonly entry: FactoryEntry;
}

/** Loads the classes that packages list under `vernal.factories` in their `package.json`. */
export class FactoriesLoader {
  readonly #entries = new Map<string, readonly FactoryEntry[]>();
  readonly #classes = new Map<FactoryEntry, FactoryClass>();
  readonly #modules = new Map<FactoriesManifest, Map<string, unknown>>();
  readonly #moduleLoader = new ModuleLoader();

  /** Uses these manifests, and boot's own after them, without reading any file. */
  constructor(
    /** The packages that contribute. Boot is always there and is not listed. */
    readonly manifests: readonly FactoriesManifest[] = [],
  ) {}

  /** Reads the manifests of the application that `directory` belongs to, and of its dependencies. */
  static discover(directory: string): FactoriesLoader {
    const application = findEnclosingPackage(resolve(directory));
    return new FactoriesLoader(application && discoverManifests(application));
  }

  /** What is listed under `key`, in the order of discovery. Nothing is loaded. */
  entries(key: string): readonly FactoryEntry[] {
    let entries = this.#entries.get(key);
    if (entries === undefined) {
      entries = [...this.manifests, builtInManifest()].flatMap((manifest) => {
        const texts = new Set(Object.hasOwn(manifest.factories, key) ? manifest.factories[key] : []);
        return Array.from(texts, (text) => ({ manifest, key, text }));
      });
      this.#entries.set(key, entries);
    }
    return entries;
  }

  /** Finds the file and the export that a discovered entry names, without loading it. */
  locate(entry: FactoryEntry): FactoryLocation {
    try {
      const { path, exportName } = parseClassReference(entry.text);
      return { path, file: fileOf(entry.manifest, path), exportName };
    } catch (cause) {
      throw new FactoryEntryError(entry, cause);
    }
  }

  /** The classes listed under `key`, each once, in the order of discovery. */
  async loadClasses(key: string, options: Pick<LoadFactoriesOptions, 'onFailure'> = {}): Promise<LoadedFactory[]> {
    const { onFailure = rethrow } = options;
    const loaded = new Map<FactoryClass, LoadedFactory>();
    for (const entry of this.entries(key)) {
      try {
        let type = this.#classes.get(entry);
        if (type === undefined) {
          const { path, exportName } = parseClassReference(entry.text);
          const module = this.#moduleOf(entry.manifest, path);
          type = exportedClass(isPromise(module) ? await module : module, exportName);
          this.#classes.set(entry, type);
        }
        if (!loaded.has(type)) loaded.set(type, { type, entry });
      } catch (cause) {
        onFailure(new FactoryEntryError(entry, cause));
      }
    }
    return [...loaded.values()];
  }

  /** A new instance of each class listed under `key`, sorted by `@Order`. */
  async load<T extends object>(key: string, options: LoadFactoriesOptions = {}): Promise<T[]> {
    return sortByOrder((await this.instantiate<T>(key, options)).map(({ instance }) => instance));
  }

  /** @internal Like `load`, but unsorted and with the entry of each instance. */
  async instantiate<T extends object>(
    key: string,
    options: LoadFactoriesOptions,
  ): Promise<{ instance: T; entry: FactoryEntry }[]> {
    const { args = [], methods = [], onFailure = rethrow } = options;
    return (await this.loadClasses(key, options)).flatMap(({ type, entry }) => {
      try {
        const instance = new type(...(args as never[])) as T;
        assertMethods(instance, methods);
        return { instance, entry };
      } catch (cause) {
        onFailure(new FactoryEntryError(entry, cause));
        return [];
      }
    });
  }

  /** A package's entries mostly share one file, so each file is resolved only once. */
  #moduleOf(manifest: FactoriesManifest, path: string): unknown {
    const modules = this.#modules.get(manifest) ?? new Map<string, unknown>();
    this.#modules.set(manifest, modules);
    if (!modules.has(path)) modules.set(path, loadModule(manifest, path, this.#moduleLoader));
    return modules.get(path);
  }
}

function loadModule(manifest: FactoriesManifest, path: string, loader: ModuleLoader): unknown {
  if (manifest.modules === undefined) return loader.load(fileOf(manifest, path));
  const module = Object.hasOwn(manifest.modules, path) ? manifest.modules[path] : undefined;
  if (module === undefined) throw new UsageError(`${path} is not among the modules that were loaded ahead of time.`);
  return typeof module === 'function' ? (module as () => unknown)() : module;
}

function fileOf({ directory }: FactoriesManifest, path: string): string {
  if (directory === undefined) throw new UsageError('its manifest has no directory.');
  return resolveModuleFile(path, directory, directory);
}

function rethrow(error: Error): never {
  throw error;
}

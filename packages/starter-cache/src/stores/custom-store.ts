import { type Key, keyText } from '../values/key.js';
import type { CacheStore } from './cache-store.js';
import { LocalVersions, type Reading, type Version, type VersionedStore } from './versioned-store.js';

/** One cache in the application's own store, with versions that this process keeps. */
export class CustomStore implements VersionedStore<string> {
  readonly #versions = new LocalVersions();
  /** The last unfinished write of each key. The next waits for it, since a store may apply two in either order. */
  readonly #writes = new Map<Key, Promise<unknown>>();

  constructor(
    private readonly store: CacheStore,
    private readonly cache: string,
  ) {}

  async read(key: Key): Promise<Reading<string>> {
    const version = this.#versions.of(key);
    return { version, value: (await this.store.get(this.cache, keyText(key))) ?? undefined };
  }

  async fill(key: Key, version: Version, value: string, ttl: number | undefined): Promise<void> {
    if (this.#versions.consume(key, version)) await this.#set(key, value, ttl);
  }

  put(key: Key, version: Version, value: string, ttl: number | undefined): Promise<void> {
    return this.#versions.consume(key, version) ? this.#set(key, value, ttl) : this.evict(key);
  }

  evict(key: Key): Promise<void> {
    this.#versions.invalidate(key);
    return this.#write(key, () => this.store.delete(this.cache, keyText(key)));
  }

  async clear(): Promise<void> {
    this.#versions.invalidateAll();
    await Promise.allSettled(this.#writes.values());
    await this.store.clear(this.cache);
  }

  #set(key: Key, value: string, ttl: number | undefined): Promise<void> {
    return this.#write(key, () => this.store.set(this.cache, keyText(key), value, ttl));
  }

  async #write(key: Key, write: () => unknown): Promise<void> {
    const written = (this.#writes.get(key) ?? Promise.resolve()).then(write, write);
    this.#writes.set(key, written);
    try {
      await written;
    } finally {
      if (this.#writes.get(key) === written) this.#writes.delete(key);
    }
  }
}

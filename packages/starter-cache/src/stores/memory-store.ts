import type { LRUCache } from 'lru-cache';
import type { Key } from '../values/key.js';
import { createLru } from './lru.js';
import { LocalVersions, type Reading, type Version, type VersionedStore } from './versioned-store.js';

/** The entries of one cache in this process. The least recently used one makes room for a new one. */
export class MemoryStore<V extends object> implements VersionedStore<V> {
  readonly #entries: LRUCache<Key, V>;
  readonly #versions = new LocalVersions();

  constructor(maxEntries: number) {
    this.#entries = createLru(maxEntries);
  }

  get size(): number {
    return this.#entries.size;
  }

  /** The value alone, which is all that a hit needs. */
  get(key: Key): V | undefined {
    return this.#entries.get(key);
  }

  read(key: Key): Reading<V> {
    return { value: this.get(key), version: this.#versions.of(key) };
  }

  fill(key: Key, version: Version, value: V, ttl: number | undefined): void {
    if (this.#versions.consume(key, version)) this.#entries.set(key, value, { ttl: ttl ?? 0 });
  }

  put(key: Key, version: Version, value: V, ttl: number | undefined): void {
    if (this.#versions.consume(key, version)) this.#entries.set(key, value, { ttl: ttl ?? 0 });
    else this.evict(key);
  }

  evict(key: Key): void {
    this.#versions.invalidate(key);
    this.#entries.delete(key);
  }

  clear(): void {
    this.#versions.invalidateAll();
    this.#entries.clear();
  }
}

import type { Key } from '../values/key.js';
import { createLru } from './lru.js';

/** A result that the memory store gives at once, and others later. */
export type Awaitable<T> = T | Promise<T>;

/** Compared by identity. A key gets a new version whenever it is put or evicted. */
export type Version = string | object;

/** What a store holds for a key. There is no version if the store could not be asked. */
export interface Reading<V> {
  readonly value?: V | undefined;
  readonly version?: Version | undefined;
}

/**
 * The entries of one cache. A writer reads the key's version before it computes a value, so that the store can refuse
 * a value that a later put or eviction has outdated.
 */
export interface VersionedStore<V> {
  read(key: Key): Awaitable<Reading<V>>;
  /** Stores what a load gave, if the version is still current. */
  fill(key: Key, version: Version, value: V, ttl: number | undefined): Awaitable<void>;
  /** Stores a new value if the version is still current, and evicts otherwise, since either writer may be the later. */
  put(key: Key, version: Version, value: V, ttl: number | undefined): Awaitable<void>;
  evict(key: Key): Awaitable<void>;
  clear(): Awaitable<void>;
}

/** More than the loads that one cache runs at a time. Forgetting a version only keeps a value from being stored. */
const MAX_VERSIONS = 10_000;

/** The versions of one cache's keys, for a store that has none of its own. */
export class LocalVersions {
  readonly #versions = createLru<object>(MAX_VERSIONS);

  /** The current version of a key. */
  of(key: Key): Version {
    let version = this.#versions.get(key);
    if (!version) this.#versions.set(key, (version = {}));
    return version;
  }

  /** Whether a version is current. If so, it no longer is afterwards. */
  consume(key: Key, version: Version): boolean {
    return this.#versions.peek(key) === version && this.#versions.delete(key);
  }

  invalidate(key: Key): void {
    this.#versions.delete(key);
  }

  invalidateAll(): void {
    this.#versions.clear();
  }
}

/** Continues at once with a result that is there already, so that a sync method stays sync. */
export function andThen<T, R>(result: Awaitable<T>, next: (value: T) => Awaitable<R>): Awaitable<R> {
  return isThenable(result) ? Promise.resolve(result).then(next) : next(result);
}

/** Whether `await` would wait for a value. */
export function isThenable<T>(value: Awaitable<T>): value is Promise<T> {
  return typeof (value as Partial<Promise<T>> | null | undefined)?.then === 'function';
}

import { UsageError } from '@vernal/boot';
import { TimeToLive } from './cache-properties.js';
import type { CacheCounts } from './caches/cache-counts.js';
import type { CacheRegistry } from './caches/cache-registry.js';
import { ALL_KEYS } from './caches/deferred-writes.js';
import type { ManagedCache, WritePolicy } from './caches/managed-cache.js';
import type { SharedLoads } from './caches/shared-loads.js';
import { CacheKeyError } from './errors.js';
import { type Key, keyOf } from './values/key.js';
import { UnsupportedValueError } from './values/object-kind.js';

/** What a cache has done in this process. */
export interface CacheStatistics {
  /** Reads that found an entry. */
  readonly hits: number;
  /** Reads that found none, including those that shared a load. */
  readonly misses: number;
  /** Values that were sent to the store. */
  readonly puts: number;
  /** Evictions that were asked for, of one key or of all. */
  readonly evictions: number;
  /** The number of entries, if they are in memory. */
  readonly size: number | undefined;
}

/** The options of one write. */
export interface CacheEntryOptions {
  /** How long the entry lives: a duration such as `'30s'`, or milliseconds. The default is the cache's. */
  readonly ttl?: string | number;
}

/** One cache, under the rules of the decorators. The key of a method with several arguments is an array of them. */
export interface Cache<T = unknown> {
  /** The name that the decorators use. */
  readonly name: string;
  /** The counts so far. */
  readonly statistics: CacheStatistics;
  /** The value of a key, or `undefined`. */
  get(key: unknown): Promise<T | undefined>;
  /** The value of a key, or else what `load` gives, which is stored. Concurrent calls share one load. */
  getOrLoad(key: unknown, load: () => T | PromiseLike<T>, options?: CacheEntryOptions): Promise<T>;
  /** Replaces the value of a key. */
  put(key: unknown, value: T, options?: CacheEntryOptions): Promise<void>;
  /** Removes the entry of a key. */
  evict(key: unknown): Promise<void>;
  /** Removes every entry. */
  clear(): Promise<void>;
}

/** Gives direct access to the caches that the decorators use. */
export abstract class CacheManager {
  /** The caches that decorators or settings name, and those that have been asked for. */
  abstract get cacheNames(): string[];

  /** The cache of a name. It is made if there is none yet. */
  abstract getCache<T = unknown>(name: string): Cache<T>;

  /** Clears each cache in {@link cacheNames}. */
  abstract clearAll(): Promise<void>;
}

/** The {@link CacheManager} of the auto-configuration. */
export class RegistryCacheManager extends CacheManager {
  readonly #caches = new Map<string, Cache>();

  constructor(
    private readonly registry: CacheRegistry,
    private readonly declaredNames: () => string[],
  ) {
    super();
  }

  get cacheNames(): string[] {
    return [...new Set([...this.registry.properties.cacheNames, ...this.declaredNames(), ...this.#caches.keys()])];
  }

  getCache<T = unknown>(name: string): Cache<T> {
    if (!this.#caches.has(name)) this.#caches.set(name, new DirectCache(name, this.registry.get(name)));
    return this.#caches.get(name) as Cache<T>;
  }

  async clearAll(): Promise<void> {
    await Promise.all(this.cacheNames.map((name) => this.getCache(name).clear()));
  }
}

class DirectCache implements Cache {
  /** Absent while caching is switched off. */
  readonly #cache: ManagedCache | undefined;
  readonly #loads: SharedLoads | undefined;

  constructor(
    readonly name: string,
    cache: ManagedCache | undefined,
  ) {
    this.#cache = cache;
    this.#loads = cache?.createSharedLoads('Cache.getOrLoad');
  }

  get statistics(): CacheStatistics {
    const count = (name: keyof CacheCounts): number => this.#cache?.counts[name].value ?? 0;
    const size = this.#cache?.size;
    return { hits: count('hits'), misses: count('misses'), puts: count('puts'), evictions: count('evictions'), size };
  }

  async get(key: unknown): Promise<unknown> {
    return (await this.#cache?.find(this.#keyOf(key)))?.read();
  }

  async getOrLoad(key: unknown, compute: () => unknown, options?: CacheEntryOptions): Promise<unknown> {
    if (!this.#cache) return compute();
    const keyNow = (): Key => this.#keyOf(key);
    const call = { key: keyNow(), keyNow, policy: policyOf('Cache.getOrLoad', options), compute };
    return (await this.#cache.load({ ...call, source: undefined, loads: this.#loads! })).read();
  }

  async put(key: unknown, value: unknown, options?: CacheEntryOptions): Promise<void> {
    const fixed = this.#keyOf(key);
    await this.#cache?.put({
      key: fixed,
      keyNow: () => fixed,
      policy: policyOf('Cache.put', options),
      compute: () => value,
    });
  }

  async evict(key: unknown): Promise<void> {
    await this.#cache?.evict(this.#keyOf(key));
  }

  async clear(): Promise<void> {
    await this.#cache?.evict(ALL_KEYS);
  }

  #keyOf(value: unknown): Key {
    if (value === undefined) throw new CacheKeyError(this.name, 'the key is undefined. That of no arguments is [].');
    try {
      return keyOf(value);
    } catch (error) {
      throw error instanceof UnsupportedValueError ? new CacheKeyError(this.name, `${error.describe('key')}.`) : error;
    }
  }
}

function policyOf(label: string, options: CacheEntryOptions = {}): WritePolicy {
  if (typeof options !== 'object')
    throw new UsageError(`${label} takes its options as an object, such as { ttl: '30s' }.`);
  const ttl = options.ttl === undefined ? undefined : TimeToLive.convert(String(options.ttl));
  if (ttl === undefined && options.ttl !== undefined) {
    throw new UsageError(`The ttl of ${label} must be ${TimeToLive.expected}, but is "${options.ttl}".`);
  }
  return { label, ttl, unless: undefined };
}

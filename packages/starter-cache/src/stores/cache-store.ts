/**
 * A bean of this type holds the entries of every cache, in place of memory or Redis. Keys and values are text, and a
 * promise is awaited. While a method throws or hangs, cached methods run without the cache.
 */
export abstract class CacheStore {
  /** The value of an entry, or nothing if there is none or it has expired. */
  abstract get(cache: string, key: string): string | null | undefined | Promise<string | null | undefined>;

  /** Stores an entry. `ttl` is in milliseconds, and `undefined` if none is set. */
  abstract set(cache: string, key: string, value: string, ttl: number | undefined): unknown;

  /** Removes an entry, if there is one. */
  abstract delete(cache: string, key: string): unknown;

  /** Removes every entry of a cache. */
  abstract clear(cache: string): unknown;
}

import { VernalError } from '@vernal/boot';

/** No cache key can be made from the arguments of a call, or from what a `key` option has returned. */
export class CacheKeyError extends VernalError {
  override readonly name = 'CacheKeyError';
  readonly code = 'CACHE_KEY';

  constructor(
    /** The name of the cache. */
    readonly cache: string,
    /** What is wrong and how to fix it. */
    reason: string,
  ) {
    super(`No key can be made for the cache "${cache}": ${reason}`);
  }
}

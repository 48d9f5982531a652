import type { AnnotationUse, Environment } from '@vernal/boot';
import { TimeToLive } from '../cache-properties.js';

/** The options of `@Cacheable` and `@CachePut`. */
export interface CacheableOptions {
  /** Makes the key from the method's arguments. The default is the sole argument, or else an array of them all. */
  key?(this: void, ...args: unknown[]): unknown;
  /** How long an entry lives: a duration such as `'30s'`, or milliseconds. The default is the cache's. */
  ttl?: string | number;
  /** Keeps a result out of the cache by returning `true`. */
  unless?(this: void, result: unknown): boolean;
}

/** The options of `@CacheEvict`. */
export interface CacheEvictOptions {
  /** Makes the key from the method's arguments. The default is the sole argument, or else an array of them all. */
  key?(this: void, ...args: unknown[]): unknown;
  /** Clears the whole cache. */
  allEntries?: boolean;
  /** Evicts before the method runs, and so also when it throws. */
  beforeInvocation?: boolean;
}

/** What any of the three decorators was given. */
export interface CacheOperation extends CacheableOptions, CacheEvictOptions {
  readonly name: string;
}

/** The name of a use's cache, with placeholders resolved. */
export function cacheNameOf({ options: { name } }: AnnotationUse<CacheOperation>, environment: Environment): string {
  return typeof name === 'string' ? environment.resolvePlaceholders(name) : name;
}

/** A use's `ttl` in milliseconds. It throws for one that is no duration. */
export function ttlOf(
  { options: { ttl } }: AnnotationUse<CacheOperation>,
  environment: Environment,
): number | undefined {
  if (ttl === undefined) return undefined;
  const text = environment.resolvePlaceholders(String(ttl));
  const milliseconds = TimeToLive.convert(text);
  if (milliseconds !== undefined) return milliseconds;
  throw new Error(
    `Its ttl must be ${TimeToLive.expected}, but is "${ttl}"${text === String(ttl) ? '' : `, which gives "${text}"`}.`,
  );
}

/** `Catalog.find`, for messages. */
export function labelOf({ declaringClass, method }: AnnotationUse): string {
  return method === undefined ? declaringClass.name : `${declaringClass.name}.${String(method)}`;
}

import { Observations } from '@vernal/autoconfigure';
import type { RedisConnection, TransactionManager } from '@vernal/autoconfigure/data';
import { type Logger, UsageError } from '@vernal/boot';
import type { CacheProperties } from '../cache-properties.js';
import type { CacheStore } from '../stores/cache-store.js';
import { CustomStore } from '../stores/custom-store.js';
import { MemoryStore } from '../stores/memory-store.js';
import { OutageGuard, type RemoteStore } from '../stores/outage-guard.js';
import { RedisStore, sendNow } from '../stores/redis-store.js';
import { CacheCounts } from './cache-counts.js';
import { type Entry, identityCodec, TextCodec } from './entry.js';
import { ManagedCache } from './managed-cache.js';

/** Entries in Redis always expire, since a cleared cache leaves them behind. */
const DEFAULT_REDIS_TTL = 3_600_000;

/** The caches of one context. Each is made when it is first used. */
export class CacheRegistry {
  readonly #caches = new Map<string, ManagedCache>();
  readonly #guard: OutageGuard | undefined;
  #stopListening: (() => void) | undefined;

  constructor(
    readonly properties: CacheProperties,
    ownStore: CacheStore | undefined,
    redis: RedisConnection | undefined,
    private readonly transactionManagers: readonly TransactionManager[],
    private readonly logger: Logger,
    private readonly observations = Observations.NONE,
  ) {
    const remote = ownStore ? remoteOf(ownStore) : properties.type === 'redis' && redis && this.#connect(redis);
    if (remote) this.#guard = new OutageGuard(remote, properties.storeTimeout, logger);
  }

  /** The cache of a name, or nothing while caching is switched off. */
  get(name: string): ManagedCache | undefined {
    const problem = nameProblem(name, this.properties.cacheNames);
    if (problem) throw new UsageError(problem);
    if (this.properties.type === 'none') return undefined;
    if (!this.#caches.has(name)) this.#caches.set(name, this.#create(name));
    return this.#caches.get(name);
  }

  async close(): Promise<void> {
    this.#stopListening?.();
    await this.#guard?.close();
  }

  #create(name: string): ManagedCache {
    const { properties, transactionManagers, logger } = this;
    const own = Object.hasOwn(properties.caches, name) ? properties.caches[name] : undefined;
    const redisTtl = properties.type === 'redis' ? properties.redis.timeToLive : undefined;
    const ttl = own?.timeToLive ?? redisTtl ?? properties.timeToLive;
    const counts = new CacheCounts(name, this.observations);
    const shared = { counts, ttl, maxWait: properties.maxWait, transactionManagers, logger };
    const remote = this.#guard?.open(name, () => counts.errors.increment());
    if (remote) return new ManagedCache(name, { ...shared, store: remote, codec: new TextCodec() });
    const store = new MemoryStore<Entry>(own?.maxEntries ?? properties.maxEntries);
    const meter = { name: 'cache.size', description: 'Entries of a cache in memory.', labels: { cache: name } };
    this.observations.gauge(meter, () => store.size);
    return new ManagedCache(name, { ...shared, store, codec: identityCodec });
  }

  #connect(redis: RedisConnection): RemoteStore {
    let reconnects = 0;
    this.#stopListening = redis.onReconnect(() => reconnects++);
    const { keyPrefix } = this.properties.redis;
    const settings = { keyPrefix, defaultTtl: DEFAULT_REDIS_TTL, countReconnects: () => reconnects };
    return {
      name: 'Redis',
      open: (cache) => new RedisStore(redis, cache, settings),
      ping: () => sendNow(redis, ['PING']),
    };
  }
}

/** What is wrong with the name of a cache, given `vernal.cache.cache-names`. */
export function nameProblem(name: unknown, allowed: readonly string[]): string | undefined {
  if (typeof name !== 'string' || name.trim() === '') return "A cache needs a name, such as 'products'.";
  if (allowed.length === 0 || allowed.includes(name)) return undefined;
  return `The cache "${name}" is not in vernal.cache.cache-names, which lists ${allowed.join(', ')}.`;
}

function remoteOf(store: CacheStore): RemoteStore {
  let firstCache: string | undefined;
  return {
    name: 'The cache store',
    open(cache) {
      firstCache ??= cache;
      return new CustomStore(store, cache);
    },
    ping: () => store.get(firstCache!, 'ping'),
  };
}

import type { TransactionManager } from '@vernal/autoconfigure/data';
import type { Logger } from '@vernal/boot';
import { MemoryStore } from '../stores/memory-store.js';
import { andThen, type Awaitable, isThenable, type VersionedStore } from '../stores/versioned-store.js';
import type { Key } from '../values/key.js';
import { UnsupportedValueError } from '../values/object-kind.js';
import { Snapshot } from '../values/snapshot.js';
import type { CacheCounts } from './cache-counts.js';
import { ALL_KEYS, DeferredWrites } from './deferred-writes.js';
import type { Entry, EntryCodec } from './entry.js';
import { type Miss, SharedLoads } from './shared-loads.js';

/** How the results of one method are stored. */
export interface WritePolicy {
  /** For messages, such as `Catalog.find`. */
  readonly label: string;
  readonly ttl: number | undefined;
  readonly unless: ((result: unknown) => unknown) | undefined;
}

/** One call of a method. */
export interface CallRequest {
  readonly key: Key;
  /** Makes the key again. The caller may change an argument while the store is asked, before the method runs. */
  readonly keyNow: () => Key;
  readonly policy: WritePolicy;
  readonly compute: () => unknown;
}

/** One call that reads through the cache. */
export interface LoadRequest extends CallRequest {
  /** See {@link Entry.source}. */
  readonly source: string | undefined;
  readonly loads: SharedLoads;
  /** Runs `compute` even if there is an entry. */
  readonly skipsEntry?: boolean;
  /** Whether the caller has given up, so that a failure of its load says nothing about the calls that share it. */
  readonly isAborted?: () => boolean;
}

/** What a {@link ManagedCache} is made of. */
export interface CacheParts<Stored> {
  readonly store: VersionedStore<Stored>;
  readonly codec: EntryCodec<Stored>;
  readonly counts: CacheCounts;
  readonly ttl: number | undefined;
  readonly maxWait: number;
  readonly transactionManagers: readonly TransactionManager[];
  readonly logger: Logger;
}

/** The reads and writes of one cache. Each is sync if the store and the method are. */
export class ManagedCache<Stored = unknown> {
  readonly counts: CacheCounts;
  readonly #parts: CacheParts<Stored>;
  readonly #memory: MemoryStore<Entry> | undefined;
  readonly #deferred: DeferredWrites;
  /** The errors of loads whose callers had given up. */
  readonly #abortErrors = new WeakSet<object>();
  readonly #warned = new Set<string>();
  readonly #sources = new Map<string | undefined, string>();

  constructor(
    readonly name: string,
    parts: CacheParts<Stored>,
  ) {
    this.#parts = parts;
    this.counts = parts.counts;
    this.#memory = parts.store instanceof MemoryStore ? (parts.store as MemoryStore<Entry>) : undefined;
    this.#deferred = new DeferredWrites(parts.transactionManagers);
  }

  /** The number of entries, if they are in memory. */
  get size(): number | undefined {
    return this.#memory?.size;
  }

  /** For one method. Two methods share no load, since one may call the other. */
  createSharedLoads(label: string): SharedLoads {
    const { maxWait } = this.#parts;
    return new SharedLoads(maxWait, () =>
      this.#warnOnce(
        `Calls of ${label} waited ${maxWait} ms for a load with the same key, and started another. ` +
          'The method is slow, hangs, or calls itself. The limit is vernal.cache.max-wait.',
      ),
    );
  }

  /** The fast path: an entry that is in memory. Anything else needs {@link load}. */
  findInMemory(key: Key, source: string | undefined): Snapshot | undefined {
    const entry = this.#memory?.get(key);
    if (!entry || !serves(entry, source) || this.#deferred.isWrittenByCaller(key)) return undefined;
    this.counts.hits.increment();
    return entry.snapshot;
  }

  /** The entry of a key, whichever method stored it. */
  async find(key: Key): Promise<Snapshot | undefined> {
    const { store, codec } = this.#parts;
    const { value } = this.#deferred.isWrittenByCaller(key) ? {} : await store.read(key);
    const entry = value === undefined ? undefined : codec.decode(value);
    this.counts[entry ? 'hits' : 'misses'].increment();
    return entry?.snapshot;
  }

  /** The entry of a key, or else the result of a load, which concurrent calls share. */
  load(request: LoadRequest): Awaitable<Snapshot> {
    const { key, source, loads, policy } = request;
    const startedBefore = loads.started;
    const isInTransaction = this.#deferred.current().length > 0;
    const reading = this.#deferred.isWrittenByCaller(key) ? {} : this.#parts.store.read(key);
    return andThen(reading, ({ value, version }) => {
      const entry = value === undefined || request.skipsEntry ? undefined : this.#parts.codec.decode(value);
      if (entry && serves(entry, source)) {
        this.counts.hits.increment();
        return entry.snapshot;
      }
      this.counts.misses.increment();
      this.#sources.set(source, policy.label);
      if (entry) this.#warnOfCollision(entry, policy);
      // A transaction sees its own uncommitted writes, and perhaps an old snapshot. Its result is for it alone.
      if (isInTransaction || (isThenable(reading) && request.keyNow() !== key)) return this.#loadAlone(request);
      const miss: Miss = { key, source, version, startedBefore };
      return this.#join(request, miss) ?? this.#startLoad(request, miss);
    });
  }

  /** Runs `compute`, and replaces the entry with its result. The caller gets that result itself. */
  put({ key, keyNow, policy, compute }: CallRequest): unknown {
    const { store } = this.#parts;
    const transactions = this.#deferred.current();
    const reading = store.read(key);
    return andThen(reading, ({ version }) => {
      const actualKey = isThenable(reading) ? keyNow() : key;
      if (actualKey !== key) return this.evictAfter(actualKey, compute);

      const write = (value: Stored | undefined) =>
        this.#deferred.write(transactions, key, (isCertain) => {
          if (value === undefined || version === undefined || !isCertain) return this.#evictNow(key);
          this.counts.puts.increment();
          return store.put(key, version, value, policy.ttl ?? this.#parts.ttl);
        });
      return andThen(this.#change(key, compute), (result) => {
        try {
          const snapshot = result === undefined || policy.unless?.(result) ? undefined : this.#copy(result, policy);
          return andThen(write(this.#encode(snapshot, undefined, policy)), () => result);
        } catch (error) {
          // `unless` has thrown, but the method has made its change.
          return andThen(write(undefined), () => {
            throw error;
          });
        }
      });
    });
  }

  /** Runs `compute`, and removes one entry or all if it succeeds. */
  evictAfter(key: Key | typeof ALL_KEYS, compute: () => unknown): unknown {
    return andThen(this.#change(key, compute), (result) => andThen(this.evict(key), () => result));
  }

  /** Removes one entry or all. */
  evict(key: Key | typeof ALL_KEYS): Awaitable<void> {
    return this.#deferred.write(this.#deferred.current(), key, () => this.#evictNow(key));
  }

  /** A method that fails while its commit gets no answer may have made its change. */
  #change(key: Key | typeof ALL_KEYS, compute: () => unknown): unknown {
    const result = compute();
    if (!isThenable(result)) return result;
    return Promise.resolve(result).catch(async (error: unknown) => {
      if (this.#parts.transactionManagers.some((manager) => manager.mayHaveCommitted(error))) await this.#evictNow(key);
      throw error;
    });
  }

  /** Shares a load that is under way, unless its result or its error turns out to be for its own caller alone. */
  #join(request: LoadRequest, miss: Miss): Promise<Snapshot> | undefined {
    let ownLoad: Awaitable<Snapshot> | undefined;
    return request.loads
      .join(miss, () => (ownLoad = this.#reload(request)))
      ?.then(
        (snapshot) => (snapshot.isCopy ? snapshot : (ownLoad ?? this.#loadAlone(request))),
        (error: unknown) => {
          if (!this.#abortErrors.has(error as object)) throw error;
          return ownLoad ?? this.#reload(request) ?? this.#loadAlone(request);
        },
      );
  }

  /** A load that is neither shared nor stored. */
  #loadAlone({ compute, policy }: LoadRequest): Awaitable<Snapshot> {
    return andThen(compute(), (result) => this.#copy(result, policy) ?? Snapshot.unprotected(result));
  }

  /** For those who have waited too long. If the arguments have changed since, they keep waiting for the first load. */
  #reload(request: LoadRequest): Awaitable<Snapshot> | undefined {
    return request.keyNow() === request.key ? this.load(request) : undefined;
  }

  #startLoad({ policy, loads, compute, isAborted }: LoadRequest, miss: Miss): Awaitable<Snapshot> {
    const { key, version, source } = miss;
    const loaded = andThen(compute(), (result) => {
      const isKept = !policy.unless?.(result) && version !== undefined;
      const snapshot = this.#copy(result, policy);
      const value = isKept ? this.#encode(snapshot, source, policy) : undefined;
      if (value === undefined) return snapshot ?? Snapshot.unprotected(result);
      this.counts.puts.increment();
      return andThen(this.#parts.store.fill(key, version!, value, policy.ttl ?? this.#parts.ttl), () => snapshot!);
    });
    if (!isThenable(loaded)) return loaded;
    const noteAbort = (error: unknown): never => {
      if (error === Object(error) && isAborted?.()) this.#abortErrors.add(error as object);
      throw error;
    };
    return loads.add(miss, loaded.catch(noteAbort));
  }

  #evictNow(key: Key | typeof ALL_KEYS): Awaitable<void> {
    this.counts.evictions.increment();
    return key === ALL_KEYS ? this.#parts.store.clear() : this.#parts.store.evict(key);
  }

  #copy(result: unknown, policy: WritePolicy): Snapshot | undefined {
    return this.#unlessUnsupported(policy, () => Snapshot.of(result));
  }

  #encode(snapshot: Snapshot | undefined, source: string | undefined, policy: WritePolicy): Stored | undefined {
    return snapshot && this.#unlessUnsupported(policy, () => this.#parts.codec.encode({ snapshot, source }));
  }

  /** The method has succeeded, so a result that cannot be cached does not fail the call. */
  #unlessUnsupported<T>({ label }: WritePolicy, convert: () => T): T | undefined {
    try {
      return convert();
    } catch (error) {
      const reason = error instanceof UnsupportedValueError ? error.describe('result') : String(error);
      const message = `A result of ${label} is not stored in the cache "${this.name}": ${reason}. Return plain data.`;
      return void this.#warnOnce(message, label);
    }
  }

  #warnOfCollision({ source }: Entry, { label }: WritePolicy): void {
    const other = this.#sources.get(source);
    if (other === undefined || other === label) return;
    this.#warnOnce(
      `${[label, other].sort().join(' and ')} use the same key in the cache "${this.name}", so each replaces the ` +
        "other's entry. Give each its own cache, or give both a key option if their results are the same.",
    );
  }

  #warnOnce(message: string, topic = message): void {
    if (!this.#warned.has(topic)) this.#parts.logger.warn(message);
    this.#warned.add(topic);
  }
}

function serves(entry: Entry, source: string | undefined): boolean {
  return entry.source === source || entry.source === undefined || source === undefined;
}

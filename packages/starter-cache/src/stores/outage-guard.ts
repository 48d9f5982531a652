import type { Logger } from '@vernal/boot';
import type { VersionedStore } from './versioned-store.js';

/** A store outside the process, which can fail. */
export interface RemoteStore {
  /** For messages, such as `Redis`. */
  readonly name: string;
  open(cache: string): VersionedStore<string>;
  /** Fails if the store cannot be used. */
  ping(): unknown;
}

const RETRY_INTERVAL = 250;

/**
 * Keeps the failures of a store from callers. After one, every read is a miss until the store answers again and each
 * cache that has lost an eviction has been cleared.
 */
export class OutageGuard {
  /** The caches that may hold an outdated entry, each with the function that clears it. */
  readonly #stale = new Map<string, () => unknown>();
  readonly #reported = new Set<string>();
  #isDown = false;
  #isClosed = false;
  #retry: NodeJS.Timeout | undefined;
  #recovery: Promise<boolean> | undefined;

  constructor(
    private readonly remote: RemoteStore,
    private readonly timeout: number,
    private readonly logger: Logger,
  ) {}

  /** One cache's entries, with methods that never reject. */
  open(cache: string, onError: () => void): VersionedStore<string> {
    const store = this.remote.open(cache);
    const fail = (error: unknown): undefined => {
      onError();
      this.#goDown(error);
    };
    const unlessDown = async <T>(operation: () => T): Promise<Awaited<T> | undefined> => {
      return this.#isDown ? undefined : this.#timed(operation).catch(fail);
    };
    // These are tried in an outage too: other replicas may be able to read.
    const invalidate = (operation: () => unknown): Promise<void> =>
      this.#timed(operation).then(
        () => {},
        (error) => {
          fail(error);
          this.#markStale(cache, () => store.clear());
        },
      );
    return {
      read: async (key) => (await unlessDown(() => store.read(key))) ?? {},
      fill: (...args) => unlessDown(() => store.fill(...args)),
      put: (...args) => invalidate(() => store.put(...args)),
      evict: (key) => invalidate(() => store.evict(key)),
      clear: () => invalidate(() => store.clear()),
    };
  }

  /** Tries once more to clear the caches that have lost an eviction, and names those that it could not clear. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#retry);
    await this.#recovery;
    if (this.#stale.size === 0 || (await this.#recover())) return;
    this.logger.error(
      `The application is stopping, and ${this.remote.name} may still hold outdated entries of these caches: ` +
        `${[...this.#stale.keys()].join(', ')}. Clear them, or wait until the entries expire.`,
    );
  }

  #markStale(cache: string, clear: () => unknown): void {
    this.#stale.set(cache, clear);
    if (this.#reported.has(cache)) return;
    this.#reported.add(cache);
    this.logger.error(
      `An eviction from the cache "${cache}" did not reach ${this.remote.name}. The cache will be cleared as soon as ` +
        'possible. Until then, a replica that can reach the store may read the outdated entry.',
    );
  }

  #goDown(error: unknown): void {
    if (this.#isDown) return;
    this.#isDown = true;
    const reason = error instanceof Error ? error.message || error.name : String(error);
    this.logger.warn(`${this.remote.name} failed (${reason}). Methods run without their caches until it answers.`);
    this.#retryLater();
  }

  #retryLater(): void {
    if (this.#isClosed) return;
    const retry = async (): Promise<void> => {
      if (!(await (this.#recovery = this.#recover()))) this.#retryLater();
    };
    this.#retry = setTimeout(() => void retry(), RETRY_INTERVAL).unref();
  }

  async #recover(): Promise<boolean> {
    try {
      await this.#timed(() => this.remote.ping());
      while (this.#stale.size > 0) {
        const [cache, clear] = this.#stale.entries().next().value!;
        await this.#timed(clear);
        // An eviction that was lost meanwhile has put another function here.
        if (this.#stale.get(cache) === clear) this.#stale.delete(cache);
      }
    } catch {
      return false;
    }
    this.#isDown = false;
    this.#reported.clear();
    this.logger.info(`${this.remote.name} answers again, and the caches are back in use.`);
    return true;
  }

  #timed<T>(operation: () => T): Promise<Awaited<T>> {
    return new Promise((resolve, reject) => {
      const result = Promise.resolve(operation());
      const giveUp = () => reject(new Error(`no answer within ${this.timeout} ms`));
      // After a blocked event loop, timers run before the replies that arrived meanwhile are read.
      const timer = setTimeout(() => setTimeout(giveUp, 10), this.timeout);
      result.finally(() => clearTimeout(timer)).then(resolve, reject);
    });
  }
}

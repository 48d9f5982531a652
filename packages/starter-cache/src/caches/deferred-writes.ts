import type { CurrentTransaction, TransactionManager } from '@vernal/autoconfigure/data';
import { HIGHEST_PRECEDENCE } from '@vernal/boot';
import type { Awaitable } from '../stores/versioned-store.js';
import type { Key } from '../values/key.js';

/** Stands for every key of a cache. */
export const ALL_KEYS = Symbol('all keys');

/** Holds one cache's puts and evictions back until the transactions that they were made in have committed. */
export class DeferredWrites {
  /** The keys that each open transaction has written. */
  readonly #written = new Map<CurrentTransaction, Set<Key | typeof ALL_KEYS>>();

  constructor(private readonly managers: readonly TransactionManager[]) {}

  /** The transactions that the caller is in: at most one for each database. */
  current(): CurrentTransaction[] {
    return this.managers.flatMap(({ current }) => (current && !current.root.outcome ? current : []));
  }

  /** Whether the caller's transaction has written a key, so that its entry is outdated for this caller. */
  isWrittenByCaller(key: Key): boolean {
    if (this.#written.size === 0) return false;
    return this.current().some(({ root }) => {
      const keys = this.#written.get(root);
      return keys !== undefined && (keys.has(key) || keys.has(ALL_KEYS));
    });
  }

  /**
   * Writes now if there is no transaction, and else after the commit, before any listener runs. `isCertain` is false
   * where it is not known that everything was committed.
   */
  write(
    transactions: readonly CurrentTransaction[],
    key: Key | typeof ALL_KEYS,
    write: (isCertain: boolean) => Awaitable<void>,
  ): Awaitable<void> {
    if (transactions.length === 0) return write(true);
    for (const transaction of transactions) {
      const { root } = transaction;
      this.#written.set(root, (this.#written.get(root) ?? new Set()).add(key));
      transaction.afterCompletion((outcome) => {
        this.#written.delete(root);
        return outcome === 'rolled-back' ? undefined : write(outcome === 'committed' && transactions.length === 1);
      }, HIGHEST_PRECEDENCE);
    }
  }
}

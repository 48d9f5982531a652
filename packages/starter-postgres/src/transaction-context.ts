import { AsyncLocalStorage } from 'node:async_hooks';

/**
 * The state of each transaction manager for the running async call. It is never disabled, because work that outlives
 * its transaction must still find it, and not run on the pool. All managers share it, because Node does some work for
 * every enabled `AsyncLocalStorage` on every promise.
 */
const storage = new AsyncLocalStorage<ReadonlyMap<object, unknown> | undefined>();

/** One manager's value that follows async calls. */
export class TransactionContext<T> {
  get value(): T | undefined {
    return storage.getStore()?.get(this) as T | undefined;
  }

  run<R>(value: T | undefined, work: () => R): R {
    if (value === this.value) return work();
    return storage.run(new Map(storage.getStore()).set(this, value), work);
  }
}

/** Runs work with no manager's value, so that a socket which it opens does not keep a transaction alive. */
export function outsideAllTransactions<R>(work: () => R): R {
  return storage.getStore() ? storage.run(undefined, work) : work();
}

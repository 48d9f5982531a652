import type { AsyncLocalStorage } from 'node:async_hooks';

/** Makes an `AsyncLocalStorage`, and loads its module only then. */
export function createStorage<T>(): AsyncLocalStorage<T> {
  return new (require('node:async_hooks') as typeof import('node:async_hooks')).AsyncLocalStorage<T>();
}

/**
 * An `AsyncLocalStorage` that is enabled only while a call needs it. On Node.js 20 an enabled storage slows down every
 * promise in the process.
 */
export class TemporaryStorage<T> {
  #storage: AsyncLocalStorage<T> | undefined;
  #users = 0;
  #isDisableScheduled = false;

  /** The value of the innermost {@link run} that led to the current code. */
  get current(): T | undefined {
    return this.#users > 0 ? this.#storage?.getStore() : undefined;
  }

  /** Calls `action` with `value` as the current value. Call {@link release} once its async work has ended. */
  run<R>(value: T, action: () => R): R {
    this.#users++;
    return (this.#storage ??= createStorage()).run(value, action);
  }

  /** Ends one {@link run}. Disabling is slow, so it waits for a microtask and many calls in a row share it. */
  release(): void {
    if (--this.#users > 0 || this.#isDisableScheduled) return;
    this.#isDisableScheduled = true;
    void Promise.resolve().then(() => {
      this.#isDisableScheduled = false;
      if (this.#users === 0) this.#storage?.disable();
    });
  }
}

import type { Waiter } from './await-chain.js';

type Handler<T, R> = ((value: T) => R | PromiseLike<R>) | null | undefined;

/**
 * A promise that reports when code waits for it: with `await`, by resolving another promise with it, or through
 * `Promise.all` and the like. Attaching a callback is not waiting, but awaiting the promise which that returns is.
 */
export class ObservedPromise<T> extends Promise<T> {
  #onAwait: ((waiter: Waiter) => void) | undefined;

  /** Settles as `promise` does. `onAwait` is called each time that code begins to wait for it. */
  static of<T>(promise: Promise<T>, onAwait: (waiter: Waiter) => void): Promise<T> {
    const observed = new ObservedPromise<T>((resolve, reject) => void promise.then(resolve, reject));
    observed.#onAwait = onAwait;
    return observed;
  }

  override then<A = T, B = never>(onFulfilled?: Handler<T, A>, onRejected?: Handler<unknown, B>): Promise<A | B> {
    if (isResolvingFunction(onFulfilled)) this.#onAwait?.(onFulfilled);
    const derived = super.then(onFulfilled, onRejected) as ObservedPromise<A | B>;
    derived.#onAwait = this.#onAwait;
    return derived;
  }

  /** The inherited method passes built-in functions to `then`, which would count as waiting. */
  override finally(onFinally?: (() => unknown) | null): Promise<T> {
    return this.then(
      async (value) => {
        await onFinally?.();
        return value;
      },
      async (error) => {
        await onFinally?.();
        throw error;
      },
    );
  }
}

/** The functions that the engine passes to `then` are built in and have no name. */
function isResolvingFunction(handler: unknown): handler is Waiter {
  if (typeof handler !== 'function' || handler.name !== '') return false;
  return Function.prototype.toString.call(handler).includes('[native code]');
}

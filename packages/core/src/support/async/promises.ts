import { isAsyncFunction, isPromise as isNativePromise } from 'node:util/types';

/** Whether a value is a real promise, of any realm. An object that merely has a `then` method is not. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && isNativePromise(value);
}

/** Whether a promise that is resolved with this value would call its `then` method. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** False only if a function is not async and its source returns no value. */
export function mayReturnPromise(method: unknown): boolean {
  if (typeof method !== 'function') return false;
  const returnsValue = /\breturn\b(?!\s*[;}])|=>\s*[^\s{]|\[native code\]/;
  return isAsyncFunction(method) || returnsValue.test(Function.prototype.toString.call(method));
}

/** `fetch` rejects with the signal's reason, and Node's own functions with an `AbortError` that has it as its cause. */
export function isCausedByAbort(error: unknown, signal: AbortSignal): boolean {
  if (!signal.aborted) return false;
  const { name, cause } = Object(error) as Partial<Error>;
  return error === signal.reason || cause === signal.reason || name === 'AbortError';
}

/** A promise with the functions that settle it. */
export interface Deferred<T> {
  readonly promise: Promise<T>;
  readonly resolve: (value: T) => void;
  readonly reject: (reason: unknown) => void;
}

/** Makes a {@link Deferred} whose rejection is never reported as unhandled. */
export function deferred<T = void>(): Deferred<T> {
  let resolve!: Deferred<T>['resolve'];
  let reject!: Deferred<T>['reject'];
  const promise = new Promise<T>((...settle) => ([resolve, reject] = settle));
  promise.catch(() => {});
  return { promise, resolve, reject };
}

/** The longest delay that `setTimeout` honours. It fires a longer one at once. */
export const MAX_DELAY = 2 ** 31 - 1;

/** Whether the work finished in time. Its rejection is passed on. The timer keeps the process alive meanwhile. */
export async function finishesWithin(work: Promise<unknown>, timeout: number): Promise<boolean> {
  const expiry = deferred<boolean>();
  const timer = setTimeout(expiry.resolve, Math.min(timeout, MAX_DELAY), false);
  try {
    return await Promise.race([work.then(() => true), expiry.promise]);
  } finally {
    clearTimeout(timer);
  }
}

/** Milliseconds on a clock that only moves forward. */
export function now(): number {
  return process.uptime() * 1000;
}

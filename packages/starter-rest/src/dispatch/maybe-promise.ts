/** A value that is a promise only if something had to wait. A request whose steps are all sync then needs none. */
export type MaybePromise<T> = T | Promise<T>;

/** Calls `next` with the value: at once, or after it has resolved if it is a promise or another thenable. */
export function andThen<T, R>(value: T | PromiseLike<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Whether a value has to be awaited. */
export function isThenable<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as Partial<PromiseLike<T>> | null | undefined)?.then === 'function';
}

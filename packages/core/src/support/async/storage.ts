import type { AsyncLocalStorage } from 'node:async_hooks';

/** Makes an `AsyncLocalStorage`, and loads its module only then. */
export function createStorage<T>(): AsyncLocalStorage<T> {
  return new (require('node:async_hooks') as typeof import('node:async_hooks')).AsyncLocalStorage<T>();
}

/** A scope of your own that tells its instances apart by a key, such as a tenant's id. */
export interface Scope<Key = unknown> {
  /** The key of the instance that is current, or `undefined` where none is. */
  currentKey(): Key | undefined;
  /** Called when a key gets its first bean. `close` destroys that key's beans; closing the context does too. */
  onOpen?(key: Key, close: () => Promise<void>): void;
}

/** One opening of a scope, for work that does not fit in one function call, as in a web framework's hooks. */
export interface OpenScope {
  /** Runs a function, and all that it goes on to await, inside the scope. It may be called more than once. */
  run<T>(work: () => T): T;
  /** Destroys the scope's beans. It runs once and never rejects: a hook that fails is logged. */
  close(): Promise<void>;
}

import type { Pool, PoolClient } from 'pg';
import { outsideAllTransactions } from '../transaction-context.js';

/** The callback that `Pool.connect` takes. */
export type ConnectCallback = (error: Error | undefined, client: PoolClient | undefined, release: () => void) => void;

type Connect = (callback?: ConnectCallback) => Promise<PoolClient> | undefined;

/** Is called before each checkout from a pool. It may give a client to use in place of the pool's. */
export type CheckoutListener = () => PoolClient | undefined;

const watchedPools = new WeakMap<Pool, { connect: Connect; listeners: Set<CheckoutListener> }>();

/** Calls a listener whenever `pool.connect` or `pool.query` is called, until the returned function is. */
export function watchCheckouts(pool: Pool, listener: CheckoutListener): () => void {
  // A test may have replaced the pool with a double that has only `query`.
  if (typeof pool.connect !== 'function') return () => {};
  const { listeners } = watchedPools.get(pool) ?? intercept(pool);
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Checks a connection out without calling the listeners, for Vernal's own use of a pool. */
export function connectDirectly(pool: Pool): Promise<PoolClient> {
  const watched = watchedPools.get(pool);
  return outsideAllTransactions(() => watched?.connect() ?? pool.connect());
}

/** Wraps every real checkout from a pool, Vernal's own included. */
export function wrapConnect(pool: Pool, wrap: (connect: Connect) => Connect): void {
  const watched = watchedPools.get(pool) ?? intercept(pool);
  watched.connect = wrap(watched.connect);
}

function intercept(pool: Pool): { connect: Connect; listeners: Set<CheckoutListener> } {
  const watched = { connect: pool.connect.bind(pool) as Connect, listeners: new Set<CheckoutListener>() };
  // `pool.query` gets its connection from `pool.connect`.
  const connect: Connect = (callback) => {
    for (const listener of watched.listeners) {
      const client = listener();
      if (client) return connectWithCallback(Promise.resolve(client), callback);
    }
    return outsideAllTransactions(() => watched.connect(callback));
  };
  Object.defineProperty(pool, 'connect', { value: connect, configurable: true, writable: true });
  watchedPools.set(pool, watched);
  return watched;
}

/** Gives a client as `Pool.connect` does: to the callback if there is one, else as a promise. */
export function connectWithCallback(
  connecting: Promise<PoolClient>,
  callback: ConnectCallback | undefined,
): Promise<PoolClient> | undefined {
  if (!callback) return connecting;
  connecting.then(
    (client) => process.nextTick(callback, undefined, client, (error?: Error) => client.release(error)),
    (error: unknown) => process.nextTick(callback, error, undefined, () => {}),
  );
  return undefined;
}

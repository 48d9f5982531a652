import { Pool, type PoolClient } from 'pg';
import { type ConnectCallback, connectWithCallback } from '../pool/checkouts.js';
import type { TransactionClient } from './transaction-client.js';

const POOL_EVENTS: readonly unknown[] = ['connect', 'acquire', 'release', 'remove', 'error'];

/** What a {@link createTransactionalPool} pool needs from its transaction manager. */
interface ClientSource {
  /** A client of the caller's transaction, or `undefined` if the caller is in none. */
  clientOfCaller(): TransactionClient | undefined;
  /** The driver's `Pool.query`, in the caller's transaction if there is one. */
  query(args: unknown[]): unknown;
}

/** A pool that follows the caller's transaction. It is a `Pool` instance, because libraries test for that. */
export function createTransactionalPool(target: Pool, source: ClientSource): Pool {
  const pool = new Pool();
  const connect = async (): Promise<PoolClient> => {
    const client = source.clientOfCaller();
    return client ? client.asPoolClient(() => client.release()) : target.connect();
  };
  Object.assign(pool, {
    options: target.options,
    query: (...args: unknown[]) => source.query(args),
    connect: (callback?: ConnectCallback) => connectWithCallback(connect(), callback),
    // The real pool is closed by whoever declared it, and other beans may still need it.
    end: (callback?: () => void) => (callback ? process.nextTick(callback) : Promise.resolve()),
  });
  for (const name of ['totalCount', 'idleCount', 'waitingCount', 'expiredCount', 'ending', 'ended'] as const) {
    Object.defineProperty(pool, name, { get: () => target[name] });
  }
  forwardEvents(target, pool);
  return pool;
}

/** An event is forwarded only once it has a listener, so that an `error` event that nobody handles is still thrown. */
function forwardEvents(from: NodeJS.EventEmitter, to: NodeJS.EventEmitter): void {
  const forwarded = new Set<string>();
  to.on('newListener', (event: string) => {
    if (!POOL_EVENTS.includes(event) || forwarded.has(event)) return;
    forwarded.add(event);
    from.on(event, (...args: unknown[]) => to.listenerCount(event) > 0 && to.emit(event, ...args));
  });
}

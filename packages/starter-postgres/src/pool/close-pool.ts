import { performance } from 'node:perf_hooks';
import type { Pool, PoolClient } from 'pg';
import { cancelStatement } from './cancel-statement.js';
import { connectDirectly } from './checkouts.js';

/** The least time that queries get once the pool closes, unless the time-out of a whole phase is short. */
const MIN_WAIT = 5000;

/**
 * Makes disposing end a pool. It waits for running and queued queries, and then closes the connections that are still
 * in use. The time-out counts from the start of the stop, because a query that hangs has usually been waited for
 * already, as part of a request or a transaction.
 */
export function closeOnDispose(pool: Pool, closingSignal: AbortSignal, timeout: number): Pool {
  const inUse = new Set<PoolClient>();
  pool.on('acquire', (client) => inUse.add(client)).on('release', (_, client) => inUse.delete(client));
  let closingSince: number | undefined;
  closingSignal.addEventListener('abort', () => (closingSince = performance.now()), { once: true });

  async function close(): Promise<void> {
    const elapsed = closingSince === undefined ? 0 : performance.now() - closingSince;
    const wait = Math.max(timeout - elapsed, Math.min(MIN_WAIT, timeout / 4));
    let timer: NodeJS.Timeout | undefined;
    const expired = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, Math.min(wait, 2 ** 31 - 1), true)));
    const hasExpired = await Promise.race([drain(pool), expired]).finally(() => clearTimeout(timer));
    if (!hasExpired) return;

    const count = pool.totalCount - pool.idleCount;
    if (!pool.ending) void pool.end();
    for (const client of inUse) {
      cancelStatement(client);
      client.connection.stream.destroy();
    }
    throw new Error(
      `The stop ran out of time while PostgreSQL connections were in use, so they were closed: ${count}.`,
    );
  }
  return Object.assign(pool, { [Symbol.asyncDispose]: close });
}

/** `end()` waits for the queries that have a connection, but abandons those that are queued for one. */
async function drain(pool: Pool): Promise<void> {
  if (pool.waitingCount > 0) {
    // The queue is served in order, so every earlier query has had a connection by the time this call gets one.
    const last = await connectDirectly(pool).catch(() => undefined);
    last?.release();
  }
  if (!pool.ending) await pool.end();
}

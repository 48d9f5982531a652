import type { Logger } from '@vernal/boot';
import { Client, Pool, type PoolConfig } from 'pg';
import { PostgresConnectionError } from './connection-error.js';

// Reports name a bean after its class, and pg calls the one that it exports as `Pool` `BoundPool`.
Object.defineProperty(Pool, 'name', { value: 'Pool' });

/** A bean of this type changes the driver's options before the pool is made. `@Order` sorts several. */
export abstract class PoolCustomizer {
  /** A promise is awaited. */
  abstract customize(config: PoolConfig): unknown;
}

/** A pool that outlives its server, and that disposing ends. */
export function createPool(config: PoolConfig, logger: Logger): Pool {
  const pool = new Pool(config);
  // An `error` event that nobody listens to would end the process.
  pool.on('error', (error) => logger.warn(`An idle connection to PostgreSQL was lost: ${error.message}`));
  // The pool does not listen to a client that is checked out. Whoever holds it learns from their next query.
  pool.on('connect', (client) => client.on('error', () => {}));
  return Object.assign(pool, { [Symbol.asyncDispose]: () => drain(pool) });
}

/** `end()` waits for the queries that have a connection, but abandons those that are queued for one. */
async function drain(pool: Pool): Promise<void> {
  if (pool.waitingCount > 0) {
    // The queue is served in order, so once this turn has come, so has every earlier one.
    const last = await pool.connect().catch(() => undefined);
    last?.release();
  }
  if (!pool.ending) await pool.end();
}

/** Connects once, so that a wrong setting stops the start and not the first request. */
export async function checkConnection(config: PoolConfig, key: string): Promise<void> {
  // Not through the pool, which leaves the socket open when a login fails on the client's side.
  const client = new Client(config).on('error', () => {});
  try {
    await client.connect();
  } catch (cause) {
    client.connection.stream.destroy();
    throw new PostgresConnectionError(client, key, cause as Error);
  }
  client.end().catch(() => {});
}

import type { Logger } from '@vernal/boot';
import { Client, Pool, type PoolConfig } from 'pg';
import { PostgresConnectionError } from './connection-error.js';

/** A bean of this type changes the driver's options before the pool is made. `@Order` sorts several. */
export abstract class PoolCustomizer {
  abstract customize(config: PoolConfig): void | Promise<void>;
}

/** A pool that outlives its server: the driver throws an `error` event that nobody listens to. */
export function createPool(config: PoolConfig, logger: Logger): Pool {
  return (
    new Pool(config)
      .on('error', (error) => logger.warn(`An idle connection to PostgreSQL was lost: ${error.message}`))
      // The pool does not listen to a client that is checked out. Whoever holds it learns from their next query.
      .on('connect', (client) => client.on('error', () => {}))
  );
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

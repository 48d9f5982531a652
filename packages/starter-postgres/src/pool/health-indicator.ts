import { type Health, HealthIndicator } from '@vernal/autoconfigure';
import type { Pool } from 'pg';

/** UP while every pool can run a query. */
export class PostgresHealthIndicator extends HealthIndicator {
  readonly name = 'db';

  constructor(private readonly pools: readonly Pool[]) {
    super();
  }

  async health(signal: AbortSignal): Promise<Health> {
    await Promise.all(this.pools.map((pool) => ping(pool, signal)));
    return { status: 'UP', details: { database: 'PostgreSQL' } };
  }
}

/** A connection that does not answer in time is closed, or a server that hangs would let probes fill the pool. */
async function ping(pool: Pool, signal: AbortSignal): Promise<void> {
  const client = await pool.connect();
  if (signal.aborted) return client.release();
  const hangUp = (): void => void client.end();
  signal.addEventListener('abort', hangUp);
  client.on('error', hangUp);
  try {
    await client.query('SELECT 1');
  } catch (error) {
    hangUp();
    throw error;
  } finally {
    signal.removeEventListener('abort', hangUp);
    client.release();
    client.off('error', hangUp);
  }
}

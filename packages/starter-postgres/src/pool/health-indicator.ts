import { type Health, HealthIndicator } from '@vernal/autoconfigure';
import type { Pool } from 'pg';
import { connectDirectly } from './checkouts.js';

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
  const client = await connectDirectly(pool);
  if (signal.aborted) return client.release();
  const disconnect = (): void => void client.end();
  signal.addEventListener('abort', disconnect);
  client.on('error', disconnect);
  try {
    await client.query('SELECT 1');
  } catch (error) {
    disconnect();
    throw error;
  } finally {
    signal.removeEventListener('abort', disconnect);
    client.release();
    client.off('error', disconnect);
  }
}

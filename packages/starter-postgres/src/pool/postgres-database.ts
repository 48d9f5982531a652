import { SqlDatabase, type SqlSession } from '@vernal/autoconfigure/data';
import { DatabaseError, Pool, type PoolClient, type QueryConfig } from 'pg';
import { cancelStatement } from './cancel-statement.js';
import { connectDirectly } from './checkouts.js';

/** The driver takes 0 for "not set", so the longest delay of a timer is used to lift the pool's query time-out. */
const NO_QUERY_TIMEOUT = 2 ** 31 - 1;
const HEARTBEAT_TIMEOUT = 5000;

/** Gives other starters a pool's database. */
export class PostgresDatabase extends SqlDatabase {
  /** The one connection beyond the pool, for as long as heartbeats are using it or waiting for it. */
  #spare: { readonly pool: Pool; users: number } | undefined;

  constructor(private readonly pool: Pool) {
    super();
  }

  get kind(): 'postgres' {
    return 'postgres';
  }

  query<R = Record<string, unknown>>(sql: string, values: readonly unknown[] = []): Promise<R[]> {
    return withClient(this.pool, { reuse: true }, async (client) => (await client.query(sql, [...values])).rows as R[]);
  }

  override async queryWithoutWaiting<R = Record<string, unknown>>(
    sql: string,
    values: readonly unknown[] = [],
  ): Promise<R[]> {
    const { options, idleCount, totalCount, waitingCount } = this.pool;
    if (waitingCount < idleCount + options.max - totalCount) return heartbeat(this.pool, sql, values);
    const spare = (this.#spare ??= { pool: this.#createSparePool(), users: 0 });
    spare.users++;
    try {
      return await heartbeat(spare.pool, sql, values);
    } finally {
      if (--spare.users === 0) {
        this.#spare = undefined;
        void spare.pool.end();
      }
    }
  }

  withSession<T>(work: (session: SqlSession) => Promise<T>): Promise<T> {
    return withClient(this.pool, { reuse: false }, async (client) => {
      const send = (text: string, values: readonly unknown[] = []) =>
        client.query({ text, values: [...values], query_timeout: NO_QUERY_TIMEOUT } as QueryConfig);
      await client.query('SET statement_timeout = 0');
      try {
        return await work({
          query: async <R>(sql: string, values?: readonly unknown[]) => (await send(sql, values)).rows as R[],
          execute: async (script) => void (await send(script)),
        });
      } finally {
        // Behind a pooler the server's connection outlives this one, and must not keep the lifted time-out.
        const text = `${client.getTransactionStatus?.() === 'I' ? '' : 'ROLLBACK; '}RESET statement_timeout`;
        await client.query({ text, query_timeout: 5000 } as QueryConfig).catch(() => {});
      }
    });
  }

  #createSparePool(): Pool {
    const { options } = this.pool;
    // The driver hides the password from a spread.
    const spare = new Pool({ ...options, password: options.password, min: 0, max: 1 });
    return spare.on('error', () => {}).on('connect', (client) => this.pool.emit('connect', client));
  }
}

/** Heartbeats are repeated, so one that gets no answer must not keep its connection, here or on the server. */
function heartbeat<R>(pool: Pool, text: string, values: readonly unknown[]): Promise<R[]> {
  return withClient(pool, { reuse: true }, async (client) => {
    try {
      const query = { text, values: [...values], query_timeout: HEARTBEAT_TIMEOUT };
      return (await client.query(query)).rows as R[];
    } catch (error) {
      if (!(error instanceof DatabaseError)) cancelStatement(client);
      throw error;
    }
  });
}

async function withClient<T>(
  pool: Pool,
  { reuse }: { reuse: boolean },
  work: (client: PoolClient) => Promise<T>,
): Promise<T> {
  const client = await connectDirectly(pool);
  const ignore = (): void => {};
  client.on('error', ignore);
  let isReusable = false;
  try {
    const result = await work(client);
    isReusable = reuse;
    return result;
  } finally {
    client.release(!isReusable);
    if (isReusable) client.off('error', ignore);
  }
}

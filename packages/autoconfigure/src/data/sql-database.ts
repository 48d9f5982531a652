import type { BeanDefinition } from '@vernal/boot';

/** The databases that Vernal has starters for. */
export type DatabaseKind = 'postgres' | 'sqlite';

/** The kind of a `SqlDatabase` or `TransactionManager` bean before it is built, if its class has a getter for it. */
export function databaseKindOf({ type }: BeanDefinition): DatabaseKind | undefined {
  return typeof type === 'function' ? (type.prototype as { kind?: DatabaseKind }).kind : undefined;
}

/** Runs SQL. Parameters are written `$1`, `$2` and so on, on either database. Errors are the driver's own. */
export interface SqlRunner {
  /** Runs one statement and gives its rows. Use `RETURNING` to learn what a write changed. */
  query<R = Record<string, unknown>>(sql: string, values?: readonly unknown[]): Promise<R[]>;
}

/** One connection, for work that needs session state or its own `BEGIN` and `COMMIT`. */
export interface SqlSession extends SqlRunner {
  /** Runs text that may hold several statements and no parameters. */
  execute(script: string): Promise<void>;
}

/** An application's database, whichever driver it has. Inject `all(SqlDatabase)`: there may be none or two. */
export abstract class SqlDatabase implements SqlRunner {
  /** The kind of database. */
  abstract readonly kind: DatabaseKind;

  /** Runs one statement outside the caller's transaction, and commits it. */
  abstract query<R = Record<string, unknown>>(sql: string, values?: readonly unknown[]): Promise<R[]>;

  /**
   * Like `query`, but meant for heartbeats. If the whole pool is in use, all such calls share one more connection. A
   * statement that has no answer after 5 s is cancelled, and its connection is closed.
   */
  queryWithoutWaiting<R = Record<string, unknown>>(sql: string, values?: readonly unknown[]): Promise<R[]> {
    return this.query(sql, values);
  }

  /**
   * Runs work on one connection with no statement or query time-out. A transaction that the work leaves open is rolled
   * back. On PostgreSQL the connection is then closed, which also drops its locks and settings.
   */
  abstract withSession<T>(work: (session: SqlSession) => Promise<T>): Promise<T>;
}

/**
 * A bean of this type prepares a database before any other bean gets it. It is called once for each database, and
 * `@Order` sorts several. It must not inject the database or anything that does.
 */
export abstract class DatabaseInitializer {
  /** A promise is awaited. An error fails the start. */
  abstract initialize(database: SqlDatabase): unknown;
}

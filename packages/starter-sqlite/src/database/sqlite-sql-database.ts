import { SqlDatabase, type SqlSession } from '@vernal/autoconfigure/data';
import type { Database } from './database.js';

/** Gives other starters a SQLite database. It has one connection, which a session shares with the application. */
export class SqliteSqlDatabase extends SqlDatabase {
  readonly kind = 'sqlite';

  constructor(private readonly database: Database) {
    super();
  }

  async query<R = Record<string, unknown>>(sql: string, values: readonly unknown[] = []): Promise<R[]> {
    // The caller's transaction is synchronous, so it has ended once this resumes.
    await Promise.resolve();
    const statement = this.database.prepare(sql);
    // By name, because SQLite numbers `$2` and `$1` in the order in which they appear.
    const parameters = Object.fromEntries(values.map((value, index) => [index + 1, toSqlValue(value)]));
    if (statement.reader) return statement.all(parameters) as R[];
    statement.run(parameters);
    return [];
  }

  async withSession<T>(work: (session: SqlSession) => Promise<T>): Promise<T> {
    await Promise.resolve();
    const { database } = this;
    const isInTransaction = (): boolean => database.open && database.inTransaction;
    const wasInTransaction = isInTransaction();
    try {
      return await work({
        query: (sql, values) => this.query(sql, values),
        execute: (script) => Promise.resolve().then(() => void database.exec(script)),
      });
    } finally {
      if (!wasInTransaction && isInTransaction()) database.exec('ROLLBACK');
    }
  }
}

/** The driver cannot bind these types. */
function toSqlValue(value: unknown): unknown {
  if (typeof value === 'boolean') return Number(value);
  return value instanceof Date ? value.toISOString() : (value ?? null);
}

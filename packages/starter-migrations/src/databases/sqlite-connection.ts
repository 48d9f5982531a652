import type { SqlSession } from '@vernal/autoconfigure/data';
import type { Statement } from '../sql/statements.js';
import { type MigrationConnection, quote } from './connection.js';
import { type LockWait, waitForLock } from './lock-wait.js';

/** The settings that migrations commonly change. The application goes on to use this same connection. */
const PRAGMAS = ['foreign_keys', 'legacy_alter_table', 'ignore_check_constraints', 'recursive_triggers', 'synchronous'];

/**
 * Migrates SQLite. The lock is the database's write lock, which lasts for one transaction. Two processes may therefore
 * both run a statement that is outside a transaction, and each such statement can safely be repeated.
 */
export class SqliteConnection implements MigrationConnection {
  readonly kind = 'sqlite';
  readonly info = { database: 'main', schema: 'main', user: '' };
  readonly timestampColumn = "TEXT NOT NULL DEFAULT (strftime('%Y-%m-%d %H:%M:%f','now'))";
  readonly #pragmas = new Map<string, unknown>();
  /** Those that the connection had before any file ran. */
  #temporaryTables: readonly string[] = [];

  private constructor(
    private readonly session: SqlSession,
    private readonly wait: LockWait,
  ) {}

  static async open(session: SqlSession, wait: LockWait): Promise<SqliteConnection> {
    const connection = new SqliteConnection(session, wait);
    for (const name of PRAGMAS) connection.#pragmas.set(name, await connection.#readPragma(name));
    connection.#temporaryTables = await connection.#listTemporaryTables();
    return connection;
  }

  query<R>(sql: string, values?: readonly unknown[]): Promise<R[]> {
    return this.#retryWhileBusy(() => this.session.query<R>(sql, values));
  }

  execute(sql: string): Promise<void> {
    return this.#retryWhileBusy(() => this.session.execute(sql));
  }

  async apply({ sql, outline }: Statement): Promise<void> {
    if (!/^PRAGMA (\S+ \. )?FOREIGN_KEY_CHECK\b/.test(outline)) return this.execute(sql);
    // This check does not fail: it gives a row for each violation.
    const violations = await this.query<{ table: string; parent: string }>(sql);
    if (violations.length === 0) return;
    const { table, parent } = violations[0]!;
    throw new Error(`a row of ${table} refers to no row of ${parent} (violations in all: ${violations.length})`);
  }

  begin(): Promise<void> {
    return this.execute('BEGIN IMMEDIATE');
  }

  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return work();
  }

  async hasTable(name: string): Promise<boolean> {
    return (await this.query('SELECT 1 FROM main.sqlite_master WHERE name = $1 COLLATE NOCASE', [name])).length > 0;
  }

  async listTables(): Promise<string[]> {
    const rows = await this.query<{ name: string }>(
      "SELECT name FROM main.sqlite_master WHERE type IN ('table', 'view') ORDER BY name",
    );
    return rows.map(({ name }) => name).filter((name) => !/^(sqlite_|libsql_|_litestream_)/.test(name));
  }

  async restoreSettings(): Promise<void> {
    for (const [name, value] of this.#pragmas) {
      if ((await this.#readPragma(name)) !== value) await this.execute(`PRAGMA ${name} = ${Number(value)}`);
    }
    for (const name of await this.#listTemporaryTables()) {
      if (!this.#temporaryTables.includes(name)) await this.execute(`DROP TABLE temp.${quote(name)}`);
    }
  }

  async createSchemas(): Promise<void> {}

  withOwnRole<T>(work: () => Promise<T>): Promise<T> {
    return work();
  }

  snapshotBefore(): Promise<string> {
    return Promise.resolve('');
  }

  recover(): Promise<boolean> {
    return Promise.resolve(false);
  }

  async #listTemporaryTables(): Promise<string[]> {
    const sql = "SELECT name FROM temp.sqlite_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*'";
    return (await this.query<{ name: string }>(sql)).map(({ name }) => name);
  }

  async #readPragma(name: string): Promise<unknown> {
    const [row] = await this.query<Record<string, unknown>>(`PRAGMA ${name}`);
    return row?.[name];
  }

  async #retryWhileBusy<T>(work: () => Promise<T>): Promise<T> {
    let result: T;
    const attempt = async (): Promise<boolean> => {
      try {
        result = await work();
        return true;
      } catch (error) {
        if (String((error as { code?: unknown }).code).startsWith('SQLITE_BUSY')) return false;
        throw error;
      }
    };
    await waitForLock(this.wait, attempt, () => Promise.resolve('another connection to the SQLite file'));
    return result!;
  }
}

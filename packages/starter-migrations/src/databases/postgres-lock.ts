import type { SqlDatabase, SqlSession } from '@vernal/autoconfigure/data';
import { MigrationLockError } from '../errors.js';
import { type LockWait, waitForLock } from './lock-wait.js';

/** The letters of "Flyway" as a number. With the table's hash it gives Flyway's key, so the two exclude each other. */
const BASE_KEY = 0x466c79776179;

/** Makes the server notice a client that has died or whose host has gone, and so release its lock. */
const WATCH_CLIENT = `
  SELECT set_config(name, value, $1) FROM (VALUES
    ('statement_timeout', '0'), ('tcp_keepalives_idle', '30'), ('tcp_keepalives_interval', '10'),
    ('tcp_keepalives_count', '3'), ('client_connection_check_interval', '1000')
  ) AS settings (name, value)
  WHERE current_setting(name, true) IS NOT NULL AND (name = 'statement_timeout' OR version() LIKE '%linux%')`;

/**
 * The advisory lock of one history table. It is taken for each transaction, which also works behind a pooler. Only a
 * file with several steps holds it for the session.
 */
export class PostgresLock {
  readonly #key: number;
  /** A query for the process id of the session that has the lock. */
  readonly #holder: string;
  isHeldBySession = false;
  #pid: number | undefined;

  /** `table` is qualified and quoted. */
  constructor(
    private readonly session: SqlSession,
    table: string,
    private readonly wait: LockWait,
  ) {
    this.#key = BASE_KEY + javaHashCode(table);
    this.#holder = `
      SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND granted AND objsubid = 1
        AND (classid::bigint << 32 | objid::bigint) = ${this.#key}
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;
  }

  /** Begins a transaction that has the lock. At this level, its statements see what the last holder committed. */
  async begin(): Promise<void> {
    await this.#waitUntil(async () => {
      await this.session.execute('BEGIN ISOLATION LEVEL READ COMMITTED');
      if (this.isHeldBySession || (await this.#tryLock('pg_try_advisory_xact_lock'))) return true;
      await this.session.execute('ROLLBACK');
      return false;
    });
    if (!this.isHeldBySession) await this.session.query(WATCH_CLIENT, [true]);
  }

  /** Holds the lock for the session while some work runs. The work must not leave a transaction open. */
  async hold<T>(work: () => Promise<T>): Promise<T> {
    await this.#waitUntil(() => this.#tryLock('pg_try_advisory_lock'));
    this.isHeldBySession = true;
    let result: T;
    try {
      await this.session.query(WATCH_CLIENT, [false]);
      result = await work();
    } catch (error) {
      await this.#unlock().catch(() => {});
      throw error;
    }
    await this.#unlock();
    return result;
  }

  /** Cancels the statement that runs under this lock, through another connection. */
  async cancelStatement(database: SqlDatabase): Promise<void> {
    await database.query(`SELECT pg_cancel_backend(pid) FROM (${this.#holder}) AS holder WHERE pid = $1`, [this.#pid]);
  }

  #waitUntil(attempt: () => Promise<boolean>): Promise<void> {
    return waitForLock(this.wait, attempt, async () => {
      const [holder] = await this.session.query<{ pid: number }>(this.#holder);
      return holder ? `the PostgreSQL session with pid ${holder.pid}` : 'another session';
    });
  }

  /** A session can take a lock twice, and behind a pooler the session that has it may be lent to this process too. */
  async #tryLock(lockFunction: string): Promise<boolean> {
    const [row] = await this.session.query<{ pid: number }>(
      `SELECT pg_backend_pid() AS pid WHERE CASE WHEN EXISTS (${this.#holder}) THEN false ELSE ${lockFunction}(${this.#key}) END`,
    );
    this.#pid = row?.pid;
    return row !== undefined;
  }

  /** Behind a pooler, it may take several attempts to reach the session that has the lock. */
  async #unlock(): Promise<void> {
    this.isHeldBySession = false;
    for (let attempt = 0; attempt < 1000; attempt++) {
      const sql = `SELECT pg_advisory_unlock(${this.#key}) WHERE pg_backend_pid() = $1`;
      if ((await this.session.query(sql, [this.#pid])).length > 0) return;
    }
    throw new MigrationLockError({
      description: `The migration was applied, but a pooler kept its lock in the PostgreSQL session with pid ${this.#pid}.`,
      action: `Run "SELECT pg_terminate_backend(${this.#pid})", and apply such files through a direct connection.`,
    });
  }
}

function javaHashCode(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return hash;
}

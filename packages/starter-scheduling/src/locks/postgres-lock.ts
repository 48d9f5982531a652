import type { SqlDatabase } from '@vernal/autoconfigure/data';
import { UsageError } from '@vernal/boot';
import type { LockClaim, LockState, SchedulerLock } from './scheduler-lock.js';

// The table is stored data: replicas of different versions share it.
const CREATE_TABLE = `CREATE TABLE IF NOT EXISTS vernal_scheduler_lock (
  name text PRIMARY KEY,
  last_firing bigint NOT NULL,
  locked_until timestamptz NOT NULL,
  locked_by text
)`;

const LEASE_END = "clock_timestamp() + $3::float8 * interval '1 millisecond'";

// As text, because an application may have changed how the driver reads numbers.
const READ = `
  SELECT floor(extract(epoch FROM clock_timestamp()) * 1000)::text AS now, last_firing::text,
    floor(extract(epoch FROM locked_until) * 1000)::text AS locked_until
  FROM (SELECT) AS one LEFT JOIN vernal_scheduler_lock ON name = $1`;

const ACQUIRE = `
  INSERT INTO vernal_scheduler_lock AS old (name, locked_by, locked_until, last_firing) VALUES ($1, $2, ${LEASE_END}, $4)
  ON CONFLICT (name) DO UPDATE SET locked_by = $2, locked_until = ${LEASE_END}, last_firing = $4
  WHERE old.last_firing = $5 AND old.locked_until <= clock_timestamp()
  RETURNING name`;

const RENEW = `
  UPDATE vernal_scheduler_lock SET locked_until = ${LEASE_END} WHERE name = $1 AND locked_by = $2 RETURNING name`;

const RELEASE = `
  UPDATE vernal_scheduler_lock SET locked_until = clock_timestamp(), locked_by = NULL WHERE name = $1 AND locked_by = $2`;

const UNDEFINED_TABLE = '42P01';
const SERIALIZATION_FAILURE = '40001';
/** What `CREATE TABLE IF NOT EXISTS` fails with while another replica creates the same table. */
const CREATED_BY_ANOTHER: readonly unknown[] = ['23505', '42P07', '42710'];
/** No privilege, and no schema to create a table in. */
const NOT_ALLOWED: readonly unknown[] = ['42501', '3F000'];

/** Keeps one row for each task. It holds no session state, so it also works behind PgBouncer. */
export class PostgresLock implements SchedulerLock {
  constructor(private readonly database: SqlDatabase) {}

  async read(name: string): Promise<LockState> {
    const [row] = await this.#query(READ, [name]).catch(async (error: unknown) => {
      if (codeOf(error) !== UNDEFINED_TABLE) throw error;
      await this.#query(CREATE_TABLE, []).catch(ignoring(CREATED_BY_ANOTHER));
      return this.#query(READ, [name]);
    });
    return { now: Number(row!.now), lastFiring: Number(row!.last_firing), lockedUntil: Number(row!.locked_until) };
  }

  async acquire(name: string, { holder, lease, firing, previousFiring }: LockClaim): Promise<boolean> {
    const values = [name, holder, lease, firing, previousFiring];
    // Where the default isolation level is higher, the loser of a race gets an error.
    return (await this.#query(ACQUIRE, values).catch(ignoring([SERIALIZATION_FAILURE]))).length > 0;
  }

  async renew(name: string, { holder, lease }: LockClaim): Promise<boolean> {
    return (await this.#query(RENEW, [name, holder, lease])).length > 0;
  }

  async release(name: string, { holder }: LockClaim): Promise<void> {
    await this.#query(RELEASE, [name, holder]);
  }

  /** A task that uses the whole pool must still be able to renew its lock. */
  #query(sql: string, values: readonly unknown[]): Promise<Record<string, unknown>[]> {
    return this.database.queryWithoutWaiting(sql, values).catch((cause: Error) => {
      if (!NOT_ALLOWED.includes(codeOf(cause))) throw cause;
      throw new UsageError(
        `The locks of scheduled tasks cannot be kept in PostgreSQL: ${cause.message}. Create their table in a ` +
          `migration, and grant the application SELECT, INSERT and UPDATE on it:\n${CREATE_TABLE}`,
        { cause },
      );
    });
  }
}

function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}

function ignoring(codes: readonly unknown[]): (error: unknown) => never[] {
  return (error) => {
    if (codes.includes(codeOf(error))) return [];
    throw error;
  };
}

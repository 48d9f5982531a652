import type { SqlSession } from '@vernal/autoconfigure/data';
import { UsageError } from '@vernal/boot';
import type { Statement } from '../sql/statements.js';
import { type ConnectionInfo, type MigrationConnection, quote } from './connection.js';
import type { LockWait } from './lock-wait.js';
import { PostgresLock } from './postgres-lock.js';
import { recover, snapshotBefore } from './postgres-recovery.js';

interface SchemaSettings {
  readonly table: string;
  readonly schemas: readonly string[];
  readonly defaultSchema?: string;
}

interface SessionState extends ConnectionInfo {
  readonly searchPath: string;
  readonly role: string;
  /** A JSON object of the settings that were made on the session, as by a pool's `onConnect`. */
  readonly settings: string;
}

/** Migrates PostgreSQL. */
export class PostgresConnection implements MigrationConnection {
  readonly kind = 'postgres';
  readonly timestampColumn = 'TIMESTAMP NOT NULL DEFAULT now()';

  private constructor(
    private readonly session: SqlSession,
    readonly info: SessionState,
    private readonly schemas: readonly string[],
    readonly lock: PostgresLock,
  ) {}

  static async open(session: SqlSession, settings: SchemaSettings, wait: LockWait): Promise<PostgresConnection> {
    // If no schema of the search path exists yet, the first that it names is created.
    const [state] = await session.query<SessionState>(`
      SELECT current_database() AS database, current_user AS user, current_setting('role') AS role,
        current_setting('search_path') AS "searchPath",
        coalesce(current_schema(), (
          SELECT (parse_ident(name[1]))[1]
          FROM regexp_matches(current_setting('search_path'), '"[^"]+"|[^\\s,"]+', 'g') AS name
          WHERE name[1] <> '"$user"' LIMIT 1
        )) AS schema,
        (SELECT coalesce(json_object_agg(name, setting), '{}')::text FROM pg_settings
         WHERE source = 'session' AND name NOT LIKE 'transaction%') AS settings`);
    const schema = settings.defaultSchema ?? settings.schemas[0] ?? state!.schema;
    if (!schema) throw new UsageError('The search path names no schema to migrate. Set vernal.flyway.default-schema.');
    const lock = new PostgresLock(session, `${quote(schema)}.${quote(settings.table)}`, wait);
    return new PostgresConnection(session, { ...state!, schema }, [...new Set([schema, ...settings.schemas])], lock);
  }

  query<R>(sql: string, values?: readonly unknown[]): Promise<R[]> {
    return this.session.query<R>(sql, values);
  }

  execute(sql: string): Promise<void> {
    return this.session.execute(sql);
  }

  apply({ sql }: Statement): Promise<void> {
    return this.execute(sql);
  }

  async begin(): Promise<void> {
    await this.lock.begin();
    if (!this.lock.isHeldBySession) await this.#useDefaultSchema({ isLocal: true });
  }

  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return this.lock.hold(async () => {
      await this.#useDefaultSchema({ isLocal: false });
      return work();
    });
  }

  async hasTable(name: string): Promise<boolean> {
    const sql = 'SELECT 1 FROM pg_catalog.pg_tables WHERE schemaname = $1 AND tablename = $2';
    return (await this.query(sql, [this.info.schema, name])).length > 0;
  }

  async listTables(): Promise<string[]> {
    const rows = await this.query<{ relname: string }>(
      `SELECT relname FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
       WHERE nspname = ANY ($1) AND relkind IN ('r', 'p', 'v', 'm', 'f')
         AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = pg_class.oid AND deptype = 'e')
       ORDER BY relname`,
      [this.schemas],
    );
    // The scheduling starter creates its table by itself, which says nothing about the application's schema.
    return rows.map(({ relname }) => relname).filter((name) => name !== 'vernal_scheduler_lock');
  }

  async createSchemas(): Promise<void> {
    for (const schema of this.schemas) {
      // IF NOT EXISTS needs the privilege to create a schema even if it exists.
      const found = await this.query('SELECT 1 FROM pg_namespace WHERE nspname = $1', [schema]);
      if (found.length === 0) await this.execute(`CREATE SCHEMA ${quote(schema)}`);
    }
  }

  async restoreSettings(): Promise<void> {
    const { settings, role } = this.info;
    await this.execute('RESET SESSION AUTHORIZATION; RESET ALL; DISCARD TEMP');
    await this.query('SELECT set_config(key, value, false) FROM json_each_text($1)', [settings]);
    await this.query("SELECT set_config('role', $1, false)", [role]);
  }

  async withOwnRole<T>(work: () => Promise<T>): Promise<T> {
    const [current] = await this.query<{ role: string }>("SELECT current_setting('role') AS role");
    if (current!.role === this.info.role) return work();
    await this.query("SELECT set_config('role', $1, true)", [this.info.role]);
    const result = await work();
    await this.query("SELECT set_config('role', $1, true)", [current!.role]);
    return result;
  }

  snapshotBefore(statement: Statement): Promise<string> {
    return snapshotBefore(this.session, statement);
  }

  recover(statement: Statement, snapshot: string): Promise<boolean> {
    return recover(this.session, statement, snapshot);
  }

  async #useDefaultSchema({ isLocal }: { isLocal: boolean }): Promise<void> {
    const path = [quote(this.info.schema), this.info.searchPath].filter(Boolean).join(', ');
    await this.query("SELECT set_config('search_path', $1, $2)", [path, isLocal]);
  }
}

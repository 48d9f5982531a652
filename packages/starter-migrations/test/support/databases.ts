import { type DatabaseKind, SqlDatabase } from '@vernal/autoconfigure/data';
import type { Class } from '@vernal/boot';
import { MigrationsAutoConfiguration } from '@vernal/starter-migrations';
import { PostgresAutoConfiguration } from '@vernal/starter-postgres';
import { Database, SqliteAutoConfiguration } from '@vernal/starter-sqlite';
import { join } from 'node:path';
import { Client } from 'pg';
import { startWith } from '../../../../test/support/data.js';
import { createFolder } from '../../../../test/support/project.js';
import type { PostgresServer } from '../../../../test/support/servers.js';

export type Files = Record<string, string | Uint8Array>;
export type Settings = Record<string, string | number | boolean>;

/** An empty database, and ways to start applications on it and to look into it. */
export interface TestDatabase {
  readonly kind: DatabaseKind;
  readonly url: string;
  /** Starts an application with these files in `db/migration`. Keys with no dot are below `vernal.flyway`. */
  start(files: Files, settings?: Settings, imports?: Class[]): ReturnType<typeof startWith>;
  /** Runs a statement on a connection of its own. */
  query(sql: string): Promise<Record<string, unknown>[]>;
  /** The first column of each row. */
  column(sql: string): Promise<unknown[]>;
  /** The scripts in the history table, oldest first. */
  applied(): Promise<unknown[]>;
  tables(): Promise<unknown[]>;
}

let count = 0;

export async function queryPostgres(url: string, sql: string) {
  const client = new Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

function querySqlite(path: string, sql: string) {
  const database = new Database(path, { timeout: 20_000 });
  try {
    if (/^(select|pragma)/i.test(sql)) return database.prepare(sql).all() as Record<string, unknown>[];
    database.exec(sql);
    return [];
  } finally {
    database.close();
  }
}

export const inFolder = (files: Files, folder = 'db/migration'): Files =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

export async function createDatabase(kind: DatabaseKind, server?: PostgresServer): Promise<TestDatabase> {
  const name = `migrated_${++count}`;
  const isPostgres = kind === 'postgres';
  const path = join(createFolder(), 'app.db');
  if (isPostgres) await queryPostgres(server!.url, `CREATE DATABASE ${name}`);
  const url = isPostgres ? server!.url.replace(/\w+$/, name) : `sqlite:${path}`;
  const query = async (sql: string) => (isPostgres ? queryPostgres(url, sql) : querySqlite(path, sql));
  const column = async (sql: string) => (await query(sql)).map((row) => Object.values(row)[0]);
  return {
    kind,
    url,
    query,
    column,
    applied: () => column('SELECT script FROM flyway_schema_history ORDER BY installed_rank'),
    tables: () =>
      column(
        isPostgres
          ? "SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1"
          : "SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY 1",
      ),
    start(files, settings = {}, imports = []) {
      const keyed = Object.entries(settings).map(([key, value]) => [
        /[.A-Z]/.test(key) ? key : `vernal.flyway.${key}`,
        value,
      ]);
      const starter = isPostgres ? PostgresAutoConfiguration : SqliteAutoConfiguration;
      const folder = createFolder(inFolder(files));
      return startWith(
        [...imports, MigrationsAutoConfiguration, starter],
        {
          DATABASE_URL: url,
          'vernal.flyway.locations': `filesystem:${folder}/db/migration`,
          ...Object.fromEntries(keyed),
        },
        folder,
      );
    },
  };
}

export const databaseOf = (context: Awaited<ReturnType<typeof startWith>>) => context.getBean(SqlDatabase);

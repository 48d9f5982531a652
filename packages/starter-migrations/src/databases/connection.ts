import type { DatabaseKind, SqlSession } from '@vernal/autoconfigure/data';
import type { Statement } from '../sql/statements.js';

/** Where the history table is, and who writes to it. */
export interface ConnectionInfo {
  readonly database: string;
  readonly schema: string;
  readonly user: string;
}

/** The session that migrations run on, with all that differs between the databases. */
export interface MigrationConnection extends SqlSession {
  readonly kind: DatabaseKind;
  readonly info: ConnectionInfo;
  /** The column type and default of `installed_on`. */
  readonly timestampColumn: string;

  /** Runs a statement of a file. */
  apply(statement: Statement): Promise<void>;

  /** Begins a transaction once no other process is migrating, and keeps the others waiting until it ends. */
  begin(): Promise<void>;
  /** Keeps other processes waiting between the transactions of some work too, if the database can. */
  exclusively<T>(work: () => Promise<T>): Promise<T>;

  /** Whether the default schema has this table. */
  hasTable(name: string): Promise<boolean>;
  /** The tables and views of the schemas that are migrated, other than those of the database and its extensions. */
  listTables(): Promise<string[]>;
  /** Creates the configured schemas that do not exist. */
  createSchemas(): Promise<void>;

  /** Undoes what a file did to the session's settings, and drops its temporary tables. */
  restoreSettings(): Promise<void>;
  /** Runs work, inside a transaction, with the privileges that the session had before a file changed its role. */
  withOwnRole<T>(work: () => Promise<T>): Promise<T>;

  /** What {@link recover} needs to know of the time before a statement that runs outside a transaction. */
  snapshotBefore(statement: Statement): Promise<string>;
  /** Removes what an interrupted or failed statement left behind. Gives `true` if the statement had taken effect. */
  recover(statement: Statement, snapshot: string): Promise<boolean>;
}

/** A name in double quotes. */
export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import Libsql from 'libsql';
import type { DatabaseFile } from './location.js';
import { SqliteOpenError } from './open-error.js';
import type { SqliteProperties } from './sqlite-properties.js';

/** The class that `libsql` exports, under a name that is also its type, so that a constructor can ask for it. */
export const Database: new (path: string, options?: Libsql.Options) => Database = Libsql;
/** An open SQLite database. */
export type Database = Libsql.Database;

/** A bean of this type prepares the database, with pragmas or extensions, before any other bean gets it. */
export abstract class SqliteCustomizer {
  /** A promise is awaited. */
  abstract customize(database: Database): unknown;
}

/** Opens a file for writing, and creates it and its folder if need be. */
export function openFile(file: DatabaseFile, { busyTimeout, journalMode }: SqliteProperties): Database {
  let database: Database | undefined;
  try {
    checkWritable(file.path);
    database = new Database(file.path, { timeout: busyTimeout });
    // The first statement also fails if the file is not a database.
    database.exec(`PRAGMA journal_mode = ${journalMode}`);
    return checkpointOnClose(database);
  } catch (cause) {
    database?.close();
    throw new SqliteOpenError(file.path, file.key, cause as Error);
  }
}

/**
 * The driver's `close()` leaves the connection open while a prepared statement exists. SQLite then does not move the
 * write-ahead log into the file, and a copy of the file alone would lack the latest writes.
 */
function checkpointOnClose(database: Database): Database {
  const [exec, closeConnection] = [database.exec.bind(database), database.close.bind(database)];
  const close = (): Database => {
    if (!database.open) return database;
    try {
      if (database.inTransaction) exec('ROLLBACK');
      exec('PRAGMA wal_checkpoint(TRUNCATE)');
    } finally {
      closeConnection();
    }
    return database;
  };
  return Object.assign(database, { close });
}

/** SQLite opens a file that it may not write as read-only, and reports no error until the first write. */
function checkWritable(path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  // The journal is a second file beside the database.
  accessSync(dirname(path), constants.W_OK);
  if (!existsSync(path)) return;
  if (statSync(path).isDirectory()) throw new Error('it is a folder');
  accessSync(path, constants.R_OK | constants.W_OK);
}

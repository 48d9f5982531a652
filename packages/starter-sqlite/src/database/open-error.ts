import { VernalError } from '@vernal/boot';

const REASONS: Partial<Record<string, string>> = {
  EACCES: 'this user may not write there',
  EPERM: 'this user may not write there',
  EROFS: 'the file system is read-only',
  EEXIST: 'a part of its path is a file, not a folder',
  ENOTDIR: 'a part of its path is a file, not a folder',
};

/** The database file cannot be opened for writing. */
export class SqliteOpenError extends VernalError {
  override readonly name = 'SqliteOpenError';
  readonly code = 'SQLITE_OPEN';

  constructor(
    /** Absolute. */
    readonly path: string,
    /** The key or variable that names the file. */
    readonly key: string,
    cause: Error & { code?: string },
  ) {
    super(`The SQLite database ${path} cannot be opened: ${REASONS[cause.code ?? ''] ?? cause.message}.`, { cause });
  }
}

import { type MessageParts, ProblemsError, VernalError } from '@vernal/boot';

/** A migration file, or its folder, is misnamed or cannot be used. No database is needed to find this. */
export class MigrationFileError extends VernalError {
  override readonly name = 'MigrationFileError';
  readonly code = 'MIGRATION_FILE';

  /** @internal */
  constructor(
    /** Relative to the working directory. */
    readonly file: string,
    { description, action, line }: { description: string; action: string; line?: number },
  ) {
    super({ description, action, location: line === undefined ? file : `${file}:${line}` });
  }
}

/** The files disagree with what the database says was applied. */
export class MigrationHistoryError extends VernalError {
  override readonly name = 'MigrationHistoryError';
  readonly code = 'MIGRATION_HISTORY';

  /** @internal */
  constructor(
    readonly reason: 'changed' | 'renamed' | 'missing' | 'out-of-order' | 'failed' | 'pending' | 'no-history',
    parts: MessageParts,
  ) {
    super(parts);
  }
}

/** The database refused a statement of a migration. The `cause` is the driver's error. */
export class MigrationFailedError extends VernalError {
  override readonly name = 'MigrationFailedError';
  readonly code = 'MIGRATION_FAILED';

  /** @internal */
  constructor(
    /** Relative to the working directory. */
    readonly file: string,
    readonly line: number,
    cause: Error & { detail?: string; hint?: string },
    /** The line at which the next attempt begins, if earlier statements have been committed. */
    resumesAt: number | undefined,
  ) {
    const reason = [cause.message, cause.detail, cause.hint].flatMap((text) => text?.replace(/\.?$/, '.') ?? []);
    const action =
      resumesAt === undefined
        ? 'Nothing of this file was kept. Remove the cause and start again.'
        : `The statements before line ${resumesAt} were committed. Remove the cause without changing them, and the ` +
          'next start continues from that line.';
    const description = `A migration failed at line ${line} of ${file}: ${reason.join(' ')}`;
    super({ description, location: `${file}:${line}`, action }, { cause });
  }
}

/** The lock that lets one process migrate at a time could not be taken, or could not be released. */
export class MigrationLockError extends VernalError {
  override readonly name = 'MigrationLockError';
  readonly code = 'MIGRATION_LOCK';
}

/** Throws the problems as one error, if there are any. */
export function throwIfAny(problems: readonly Error[]): void {
  if (problems.length > 0) throw problems.length === 1 ? problems[0]! : new ProblemsError(problems);
}

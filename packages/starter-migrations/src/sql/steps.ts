import type { DatabaseKind } from '@vernal/autoconfigure/data';
import { MigrationFileError } from '../errors.js';
import type { MigrationFile } from '../files/migration-files.js';
import { splitStatements, type Statement } from './statements.js';

/** A part of a file that is committed as one: a transaction, or one statement that runs outside any. */
export interface Step {
  readonly inTransaction: boolean;
  readonly statements: readonly Statement[];
}

/** The statements that fail in a transaction, or that SQLite ignores there. */
const NEEDS_NO_TRANSACTION: Record<DatabaseKind, readonly RegExp[]> = {
  postgres: [
    /^(CREATE|DROP) (UNIQUE )?INDEX CONCURRENTLY /,
    /^(CREATE|DROP) (DATABASE|TABLESPACE|SUBSCRIPTION) /,
    /^(VACUUM|REINDEX|ALTER SYSTEM|ALTER SUBSCRIPTION)\b/,
    /^CLUSTER( VERBOSE)?$/,
    /^ALTER DATABASE \S+ SET TABLESPACE /,
    /^ALTER TABLE .* DETACH PARTITION .* CONCURRENTLY$/,
  ],
  sqlite: [/^(VACUUM|ATTACH|DETACH)\b/, /^PRAGMA (\S+ \. )?(FOREIGN_KEYS|JOURNAL_MODE|SYNCHRONOUS|WAL_CHECKPOINT)\b/],
};

const BEGIN = /^(BEGIN( DEFERRED| IMMEDIATE| EXCLUSIVE)?( WORK| TRANSACTION)?|START TRANSACTION)$/;
const COMMIT = /^(COMMIT|END)( WORK| TRANSACTION)?$/;

const UNSUPPORTED: readonly (readonly [RegExp, string])[] = [
  [
    /^(BEGIN|START TRANSACTION|COMMIT|END|ABORT|PREPARE TRANSACTION|DISCARD ALL|ROLLBACK(?!.* TO ))\b/,
    'Remove it. A migration may only control its transaction with a plain BEGIN and COMMIT, and with savepoints.',
  ],
  [/^COPY .* FROM STDIN\b/, 'Use INSERT statements, such as pg_dump --inserts writes.'],
  [/^[\\.]/, 'Remove it. It is a command of the psql or sqlite3 program, not SQL.'],
];

/** Divides a file into steps. It is one transaction, unless it has its own or has statements that cannot be in one. */
export function toSteps(file: MigrationFile, sql: string, kind: DatabaseKind): Step[] {
  // On SQLite only a transaction keeps other processes out, and the list above is complete.
  const allowsTransaction = file.allowsTransaction || kind === 'sqlite';
  const steps: Step[] = [];
  let pending: Statement[] = [];
  let begin: Statement | undefined;
  const endTransaction = (): void => {
    if (pending.length > 0) steps.push({ inTransaction: true, statements: pending });
    pending = [];
  };
  const refuse = ({ line, sql: text }: Statement, action: string): Error => {
    const description = `${file.path} has a statement that cannot be applied: ${text.split('\n', 1)[0]!.slice(0, 80)}`;
    return new MigrationFileError(file.path, { description, line, action });
  };

  for (const statement of splitStatements(sql, kind)) {
    const { outline } = statement;
    if (BEGIN.test(outline)) {
      begin = statement;
      continue;
    }
    if (COMMIT.test(outline)) {
      begin = undefined;
      endTransaction();
      continue;
    }
    const advice = UNSUPPORTED.find(([pattern]) => pattern.test(outline))?.[1];
    if (advice) throw refuse(statement, advice);
    const needsNone = NEEDS_NO_TRANSACTION[kind].some((pattern) => pattern.test(outline));
    if (begin && needsNone) throw refuse(statement, `Move it out of the transaction that line ${begin.line} begins.`);
    if (begin || (allowsTransaction && !needsNone)) {
      pending.push(statement);
    } else {
      endTransaction();
      steps.push({ inTransaction: false, statements: [statement] });
    }
  }
  if (begin) throw refuse(begin, 'Add the COMMIT that ends this transaction.');
  endTransaction();
  return steps.length > 0 ? steps : [{ inTransaction: true, statements: [] }];
}

/** Whether a statement changes the connection and not the database, so that a file that is resumed needs it again. */
export function changesSession({ outline }: Statement): boolean {
  return /^(SET (?!LOCAL|CONSTRAINTS|TRANSACTION)|RESET |SELECT (PG_CATALOG \. )?SET_CONFIG |(AT|DE)TACH |PRAGMA (\S+ \. )?(FOREIGN_KEYS|LEGACY_ALTER_TABLE|IGNORE_CHECK_CONSTRAINTS|RECURSIVE_TRIGGERS) )/.test(
    outline,
  );
}

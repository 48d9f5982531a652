import { MigrationHistoryError } from '../errors.js';
import { highestVersion } from '../files/version.js';
import type { ComparedMigration } from './migration-states.js';

const REPAIR = '`vernal migrate <entry> --repair`';

interface ValidationSettings {
  readonly validateOnMigrate: boolean;
  readonly ignoreMigrationPatterns: readonly string[];
}

/** The differences between the files and the history that must be resolved before anything is applied. */
export function findHistoryProblems(
  migrations: readonly ComparedMigration[],
  { validateOnMigrate, ignoreMigrationPatterns }: ValidationSettings,
): MigrationHistoryError[] {
  const isIgnored = ({ state, file, row }: ComparedMigration): boolean => {
    if (state === 'failed') return false;
    if (!validateOnMigrate) return true;
    if (state === 'changed' || state === 'renamed') return false;
    const kind = (file ?? row)!.version === undefined ? 'repeatable' : 'versioned';
    return [`${kind}:${state}`, `*:${state}`, `${kind}:*`, '*:*'].some((it) => ignoreMigrationPatterns.includes(it));
  };
  return migrations.flatMap((migration) => (isIgnored(migration) ? [] : (problemOf(migration, migrations) ?? [])));
}

function problemOf(
  { state, file, row }: ComparedMigration,
  all: readonly ComparedMigration[],
): MigrationHistoryError | undefined {
  const location = file?.path;
  switch (state) {
    case 'changed':
      return new MigrationHistoryError('changed', {
        description: `${file!.script} has changed since it was applied on ${row!.installedOn}. Its checksum was ${row!.checksum}, and is ${file!.checksum}.`,
        location,
        action: `Restore the file, and put the change in a new migration. If the database already matches the file, run ${REPAIR}.`,
      });
    case 'renamed':
      return new MigrationHistoryError('renamed', {
        description: `${file!.script} was applied as ${row!.script}.`,
        location,
        action: `Restore its name, or run ${REPAIR} to record the new one.`,
      });
    case 'missing':
    case 'future':
      return new MigrationHistoryError('missing', {
        description: `${row!.script} was applied on ${row!.installedOn}, but its file is missing.`,
        action: `Restore the file, or check vernal.flyway.locations. If it was removed on purpose, run ${REPAIR}.`,
      });
    case 'ignored': {
      const last = highestVersion(all.map((each) => each.row?.version));
      return new MigrationHistoryError('out-of-order', {
        description: `${file!.script} is out of order: it has not been applied, but version ${last} has.`,
        location,
        action: `Give it a version above ${last}, or set vernal.flyway.out-of-order to true.`,
      });
    }
    case 'failed':
      return new MigrationHistoryError('failed', {
        description: `The history says that ${row!.script} failed on ${row!.installedOn}, so it may be partly applied.`,
        location,
        action: `Undo what it did, and run ${REPAIR}. It is then applied again.`,
      });
    default:
      return undefined;
  }
}

/** The problem of a schema that was made without migrations. */
export function noHistoryError(schema: string, tables: readonly string[], historyTable: string): Error {
  const names = tables.length > 5 ? [...tables.slice(0, 5), `and ${tables.length - 5} more`] : tables;
  return new MigrationHistoryError('no-history', {
    description: `The schema "${schema}" has tables (${names.join(', ')}), but no history table ${historyTable}.`,
    action:
      'If this is the right database, set vernal.flyway.baseline-on-migrate to true, and vernal.flyway.baseline-version ' +
      'to the last version that it already has, or to 0 to apply every file.',
  });
}

import type { MigrationFile } from '../files/migration-files.js';
import { compareVersions, highestVersion, identityOf } from '../files/version.js';
import type { HistoryEntry, HistoryRow } from './history-table.js';

/**
 * How a migration's file relates to the history. `future` is an applied version above every file's, as an older release
 * sees it during a deployment. `ignored` is a file that was never applied although a higher version was.
 */
export type MigrationState =
  | 'applied'
  | 'pending'
  | 'baseline'
  | 'below-baseline'
  | 'above-target'
  | 'future'
  | 'ignored'
  | 'missing'
  | 'changed'
  | 'renamed'
  | 'failed';

/** One migration, from its file or from the history. */
export interface MigrationInfo {
  /** A repeatable migration has none. */
  readonly version: string | undefined;
  readonly description: string;
  /** The file's path below its location. */
  readonly script: string;
  readonly state: MigrationState;
  /** When it was last applied, as the database recorded it: `2026-03-01 12:30:00`. */
  readonly installedOn: string | undefined;
}

/** A file with what would be recorded for it. */
export interface ResolvedMigration extends MigrationFile, HistoryEntry {
  /** A repeatable file's checksum covers its placeholders' values. Older histories hold this one, which does not. */
  readonly rawChecksum: number;
}

/** A migration's state, with the file and the row that it was found from. */
export interface ComparedMigration {
  readonly state: MigrationState;
  readonly file?: ResolvedMigration | undefined;
  readonly row?: HistoryRow | undefined;
}

interface OrderSettings {
  readonly target: string;
  readonly outOfOrder: boolean;
}

/** Gives each file and each row that still counts its state. Pending files are in the order in which to apply them. */
export function compareWithHistory(
  files: readonly ResolvedMigration[],
  history: readonly HistoryRow[],
  { target, outOfOrder }: OrderSettings,
): ComparedMigration[] {
  const rows = currentRows(history);
  const isAbove = (version: string, limit: string | undefined): boolean =>
    limit === undefined || compareVersions(version, limit) > 0;
  const isAboveTarget = (version: string): boolean => target !== 'latest' && isAbove(version, target);

  const baselines = files.filter(({ kind, version }) => kind === 'baseline' && !isAboveTarget(version!));
  const baselineFile = rows.size === 0 ? baselines.at(-1) : undefined;
  const baseline = baselineFile?.version ?? highestVersion([...rows.values()].filter(isBaseline).map(versionOf));
  const lastApplied = highestVersion([...rows.values()].map(versionOf));
  const lastFile = highestVersion(files.map(versionOf));

  function stateOfFile(file: ResolvedMigration, row: HistoryRow | undefined): MigrationState {
    if (row && !row.success) return 'failed';
    const isSame = row?.checksum === file.checksum || row?.checksum === file.rawChecksum;
    if (file.version === undefined) return isSame ? 'applied' : 'pending';
    if (row) return !isSame ? 'changed' : row.description === file.description ? 'applied' : 'renamed';
    if (!isAbove(file.version, baseline)) return 'below-baseline';
    if (isAboveTarget(file.version)) return 'above-target';
    return outOfOrder || isAbove(file.version, lastApplied) ? 'pending' : 'ignored';
  }

  function stateOfRow(row: HistoryRow): MigrationState {
    if (!row.success) return 'failed';
    if (isBaseline(row)) return 'baseline';
    // Flyway's Java migrations can have no file here.
    if (row.type !== 'SQL') return 'applied';
    // A release with newer versions may have added repeatable files too.
    const version = row.version ?? lastApplied;
    return version !== undefined && lastFile !== undefined && isAbove(version, lastFile) ? 'future' : 'missing';
  }

  const unmatched = new Set(rows.values());
  const compared = files.flatMap((file): ComparedMigration[] => {
    if (file.kind === 'baseline') return file === baselineFile ? [{ file, state: 'pending' }] : [];
    const found = rows.get(identityOf(file));
    const row = found && !isBaseline(found) ? found : undefined;
    if (row) unmatched.delete(row);
    return [{ file, row, state: stateOfFile(file, row) }];
  });
  return [...compared, ...[...unmatched].map((row) => ({ row, state: stateOfRow(row) }))].sort(byVersion);
}

/** The public view of a migration. */
export function toInfo({ state, file, row }: ComparedMigration): MigrationInfo {
  const { version, description, script } = (file ?? row)!;
  return { version, description, script, state, installedOn: row?.installedOn };
}

/** The last row of each migration, without those that Flyway has undone or that a repair has marked as deleted. */
function currentRows(history: readonly HistoryRow[]): Map<string, HistoryRow> {
  const rows = new Map<string, HistoryRow>();
  for (const row of history) {
    if (row.success && (row.type === 'DELETE' || row.type.startsWith('UNDO_'))) rows.delete(identityOf(row));
    else if (row.type !== 'SCHEMA') rows.set(identityOf(row), row);
  }
  return rows;
}

function isBaseline({ type }: HistoryRow): boolean {
  return type.endsWith('BASELINE');
}

function versionOf({ version }: HistoryEntry): string | undefined {
  return version;
}

function byVersion(a: ComparedMigration, b: ComparedMigration): number {
  const [left, right] = [(a.file ?? a.row)!.version, (b.file ?? b.row)!.version];
  if (left !== undefined && right !== undefined) return compareVersions(left, right);
  return Number(left === undefined) - Number(right === undefined);
}

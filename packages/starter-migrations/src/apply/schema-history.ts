import type { MigrationConnection } from '../databases/connection.js';
import { MigrationHistoryError } from '../errors.js';
import { checksumOf } from '../files/checksum.js';
import type { MigrationFile } from '../files/migration-files.js';
import { replacePlaceholders } from '../files/placeholders.js';
import { identityOf } from '../files/version.js';
import { findHistoryProblems, noHistoryError } from '../history/history-problems.js';
import { type HistoryEntry, type HistoryRow, HistoryTable } from '../history/history-table.js';
import { type ComparedMigration, compareWithHistory, type ResolvedMigration } from '../history/migration-states.js';
import { ProgressTable } from '../history/progress-table.js';
import type { MigrationProperties } from '../migration-properties.js';

/** The files and a database's history, compared at one moment. */
export interface Comparison {
  readonly hasHistory: boolean;
  readonly migrations: readonly ComparedMigration[];
  readonly pending: readonly ResolvedMigration[];
  readonly problems: readonly Error[];
}

/** The migration files, and what one database has recorded of them. */
export class SchemaHistory {
  readonly table: HistoryTable;
  readonly progress: ProgressTable;
  readonly #files: readonly ResolvedMigration[];
  readonly #placeholders: Readonly<Record<string, string>>;

  constructor(
    readonly connection: MigrationConnection,
    files: readonly MigrationFile[],
    private readonly properties: MigrationProperties,
  ) {
    const { database, schema, user } = connection.info;
    this.table = new HistoryTable(connection, properties.table, properties.installedBy ?? user);
    this.progress = new ProgressTable(connection, properties.table);
    this.#placeholders = {
      ...properties.placeholders,
      'flyway:database': database,
      'flyway:defaultSchema': schema,
      'flyway:user': user,
      'flyway:table': properties.table,
      'flyway:timestamp': new Date().toISOString().slice(0, 19).replace('T', ' '),
    };
    this.#files = files.map((file) => {
      const rawChecksum = checksumOf(file.text);
      const checksum = file.kind === 'repeatable' ? checksumOf(this.sqlOf(file)) : rawChecksum;
      return { ...file, type: file.kind === 'baseline' ? 'SQL_BASELINE' : 'SQL', checksum, rawChecksum };
    });
  }

  /** The text to run for a file. */
  sqlOf(file: MigrationFile): string {
    return this.properties.placeholderReplacement ? replacePlaceholders(file, this.#placeholders) : file.text;
  }

  /** Runs work in a transaction, while no other process migrates. */
  async withLock<T>(work: () => Promise<T>): Promise<T> {
    await this.connection.begin();
    try {
      const result = await work();
      await this.connection.execute('COMMIT');
      return result;
    } catch (error) {
      // This fails if the connection is lost, or if SQLite has rolled back already.
      await this.connection.execute('ROLLBACK').catch(() => {});
      throw error;
    }
  }

  /** Reads the history and compares it with the files. It needs no lock, and writes nothing. */
  async compare(): Promise<Comparison> {
    const rows = await this.table.read();
    if (rows) return this.#compareWith(rows, true);
    const tables = await this.connection.listTables();
    // Another process may have created the history table, and others, since it was looked for.
    if (tables.length > 0 && (await this.connection.hasTable(this.table.name))) return this.compare();
    if (tables.length === 0) return this.#compareWith([], false);
    if (this.properties.baselineOnMigrate) {
      return this.#compareWith([{ ...this.#baseline(), rank: 1, installedOn: '', success: true }], false);
    }
    const problems = [noHistoryError(this.connection.info.schema, tables, this.table.name)];
    return { ...this.#compareWith([], false), problems };
  }

  /** Creates the schemas and the history table. Call it with the lock, if a comparison found no history and no problem. */
  async create(): Promise<void> {
    const hasTables = (await this.connection.listTables()).length > 0;
    await this.connection.createSchemas();
    await this.table.create();
    if (hasTables) await this.table.add(this.#baseline());
  }

  /** Throws if a partly applied version has no file. If the file was renumbered, its first part would run twice. */
  async checkNoneIsAbandoned(): Promise<void> {
    const known = this.#files.map(identityOf);
    const abandoned = (await this.progress.list()).find((id) => !id.startsWith('R ') && !known.includes(id));
    if (abandoned === undefined) return;
    throw new MigrationHistoryError('missing', {
      description: `The migration ${abandoned} is partly applied, but no file has that version.`,
      action: `Restore its file. Or undo what it did, and run "DELETE FROM ${this.progress.name} WHERE migration = '${abandoned}'".`,
    });
  }

  /** Makes the history agree with the files, and gives the migrations that differed. It runs no file. */
  repair(): Promise<ComparedMigration[]> {
    return this.withLock(async () => {
      const repaired: ComparedMigration[] = [];
      for (const migration of (await this.compare()).migrations) {
        const { state, file, row } = migration;
        if (state === 'failed') await this.table.remove(row!.rank);
        else if (state === 'changed' || state === 'renamed') await this.table.update(row!.rank, file!);
        else if (state === 'missing') await this.table.add({ ...row!, type: 'DELETE' });
        else continue;
        repaired.push(migration);
      }
      return repaired;
    });
  }

  #baseline(): HistoryEntry {
    const { baselineVersion: version, baselineDescription: description } = this.properties;
    return { version, description, type: 'BASELINE', script: description, checksum: undefined };
  }

  #compareWith(rows: readonly HistoryRow[], hasHistory: boolean): Comparison {
    const migrations = compareWithHistory(this.#files, rows, this.properties);
    const pending = migrations.flatMap(({ state, file }) => (state === 'pending' ? file! : []));
    return { hasHistory, migrations, pending, problems: findHistoryProblems(migrations, this.properties) };
  }
}

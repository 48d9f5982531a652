import { DatabaseInitializer, SqlDatabase } from '@vernal/autoconfigure/data';
import type { ApplicationContext, Logger } from '@vernal/boot';
import { MigrationRun } from './apply/migration-run.js';
import { SchemaHistory } from './apply/schema-history.js';
import { PostgresConnection } from './databases/postgres-connection.js';
import { SqliteConnection } from './databases/sqlite-connection.js';
import { MigrationHistoryError, throwIfAny } from './errors.js';
import { highestVersion } from './files/version.js';
import { type MigrationInfo, toInfo } from './history/migration-states.js';
import type { MigrationLocations } from './migration-locations.js';
import type { MigrationProperties } from './migration-properties.js';

/** How a database relates to the migration files. */
export interface MigrationStatus {
  /** The highest version that has been applied. */
  readonly version: string | undefined;
  /** By version, and then the repeatable ones. */
  readonly migrations: readonly MigrationInfo[];
  /** What would stop a start. */
  readonly problems: readonly Error[];
}

/** Applies the migration files to a database before any other bean gets it. */
export class Migrations extends DatabaseInitializer {
  /** @internal */
  constructor(
    private readonly properties: MigrationProperties,
    private readonly locations: MigrationLocations,
    private readonly context: ApplicationContext,
    private readonly logger: Logger,
  ) {
    super();
  }

  /** The application's databases that the files are meant for. */
  async databases(): Promise<SqlDatabase[]> {
    const definitions = this.context.beanFactory.getBeanDefinitions(SqlDatabase);
    const all = await Promise.all(definitions.map((definition) => this.context.getBeanAsync<SqlDatabase>(definition)));
    return all.filter((database) => this.#appliesTo(database));
  }

  /** Is called as the application starts, and does what `vernal.flyway.on-start` says. */
  async initialize(database: SqlDatabase): Promise<void> {
    if (!this.#appliesTo(database)) return;
    if (this.properties.onStart === 'migrate') return void (await this.migrate(database));
    const { migrations, problems } = await this.status(database);
    throwIfAny(problems);
    const pending = migrations.filter(({ state }) => state === 'pending').map(({ script }) => script);
    if (pending.length === 0) return;
    throw new MigrationHistoryError('pending', {
      description: `The database lacks ${pending.join(', ')}, and vernal.flyway.on-start is validate.`,
      action: 'Run `vernal migrate <entry> --apply` first.',
    });
  }

  /** Compares the files with the history. It writes nothing, and does not wait for a process that is migrating. */
  status(database: SqlDatabase): Promise<MigrationStatus> {
    return this.#withHistory(database, async (history) => {
      const { migrations, problems } = await history.compare();
      const version = highestVersion(migrations.map(({ row }) => (row?.success ? row.version : undefined)));
      return { version, migrations: migrations.map(toInfo), problems };
    });
  }

  /** Applies what is pending, and gives the names of the files that this call applied. */
  migrate(database: SqlDatabase): Promise<string[]> {
    return this.#withHistory(database, async (history) => {
      const { migrations, pending, problems } = await history.compare();
      if (migrations.length === 0) return [];
      throwIfAny(problems);
      const unknown = migrations.flatMap(({ state, row }) => (state === 'future' ? row!.script : []));
      if (unknown.length > 0) {
        this.logger.warn(`The database has newer migrations than this application: ${unknown.join(', ')}`);
      }

      // Every file is parsed before the first is applied.
      const runs = pending.map((file) => new MigrationRun(history, file, this.context.closingSignal, this.logger));
      const applied: string[] = [];
      for (const run of runs) if (await run.apply()) applied.push(run.file.script);
      if (applied.length === 0) this.logger.info(`The schema "${history.connection.info.schema}" is up to date`);
      return applied;
    });
  }

  /**
   * Records changed and renamed files as they are now, marks missing ones as deleted, and removes the rows of failures.
   * It runs no file. Gives those migrations, in the states that they had.
   */
  repair(database: SqlDatabase): Promise<MigrationInfo[]> {
    return this.#withHistory(database, async (history) => (await history.repair()).map(toInfo));
  }

  #appliesTo({ kind }: SqlDatabase): boolean {
    return (this.properties.database ?? kind) === kind;
  }

  async #withHistory<T>(database: SqlDatabase, work: (history: SchemaHistory) => Promise<T>): Promise<T> {
    const { properties, logger } = this;
    const signal = this.context.closingSignal;
    const files = this.locations.filesFor(database.kind);
    const wait = { seconds: properties.lockRetryCount, signal, logger };

    return database.withSession(async (session) => {
      if (database.kind === 'sqlite') {
        return work(new SchemaHistory(await SqliteConnection.open(session, wait), files, properties));
      }
      const connection = await PostgresConnection.open(session, properties, wait);
      const cancel = (): void => void connection.lock.cancelStatement(database).catch(() => {});
      signal.addEventListener('abort', cancel);
      try {
        return await work(new SchemaHistory(connection, files, properties));
      } finally {
        signal.removeEventListener('abort', cancel);
      }
    });
  }
}

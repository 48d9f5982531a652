import type { ApplicationContext, LogRecord } from '@vernal/boot';
import type { Probe, ProbeSteps } from './probe.js';
import type { MigratedDatabase, MigrateQuery, MigrateResult, MigrationInfo } from './protocol.js';

/** The name of the starter's `Migrations` bean. The command does not depend on that package, so its types are repeated. */
const BEAN_NAME = 'vernalMigrations';

interface Database {
  readonly kind: string;
}

interface Migrations {
  databases(): Promise<Database[]>;
  status(database: Database): Promise<{ version?: string; migrations: MigrationInfo[]; problems: Error[] }>;
  migrate(database: Database): Promise<string[]>;
  repair(database: Database): Promise<MigrationInfo[]>;
}

/**
 * Stops the run once its beans are planned, and builds only the databases. No bean post-processor is installed by then,
 * so building a database does not migrate it.
 */
export function probeMigrate(probe: Probe, { profiles, apply, repair }: MigrateQuery): ProbeSteps {
  const { boot } = probe;
  const databases: MigratedDatabase[] = [];
  let isLoaded = false;
  const resultOf = (failure?: MigrateResult['failure']): MigrateResult => ({ name: probe.name, databases, failure });

  async function migrate(context: ApplicationContext): Promise<void> {
    await context.plan();
    if (!context.containsBean(BEAN_NAME)) {
      const action = 'Add @vernal/starter-migrations to its dependencies.';
      throw new boot.UsageError({ description: 'The application does not use migrations.', action });
    }
    isLoaded = true;
    probe.sendProgress();
    const migrations = await context.getBeanAsync<Migrations>(BEAN_NAME);
    const found = await migrations.databases();
    if (found.length === 0) {
      const action = 'Set its URL, as in DATABASE_URL.';
      throw new boot.UsageError({ description: 'The application has no database to migrate.', action });
    }

    const problems: Error[] = [];
    for (const database of found) {
      const repaired = repair ? await migrations.repair(database) : [];
      const applied = apply ? await migrations.migrate(database) : [];
      const { problems: own, ...status } = await migrations.status(database);
      databases.push({ kind: database.kind, ...status, applied, repaired });
      problems.push(...own);
    }
    if (problems.length > 0) throw new boot.ProblemsError(problems);
  }

  function forwardLog({ level, message }: LogRecord): void {
    if (isLoaded && level !== 'debug' && level !== 'trace') probe.sendProgress(message);
  }

  return {
    log: forwardLog,
    before: {
      environmentPrepared(_, { propertySources }) {
        const settings = {
          'vernal.flyway.enabled': true,
          ...(profiles !== undefined && { 'vernal.profiles.active': profiles }),
        };
        propertySources.addFirst(new boot.MapPropertySource('vernal migrate', settings));
      },
    },
    after: {
      async contextLoaded(context) {
        const failure = await migrate(context).then(
          () => undefined,
          (error: unknown) => probe.analyze(error),
        );
        await probe.sendAndExit(resultOf(failure), context);
      },
    },
    failed: resultOf,
  };
}

import { type DatabaseKind, SqlDatabase } from '@vernal/autoconfigure/data';
import {
  type ApplicationContext,
  type BeanFactory,
  type BeanFactoryPostProcessor,
  Binder,
  type ResourceLoader,
  UsageError,
} from '@vernal/boot';
import { MigrationLocations } from './migration-locations.js';
import { MigrationProperties } from './migration-properties.js';

/** Flyway's settings that would make it run other statements, or on another database. */
const UNSUPPORTED_KEYS = [
  ...['url', 'user', 'password', 'init-sqls', 'group', 'execute-in-transaction', 'skip-executing-migrations'],
  ...['sql-migration-prefix', 'sql-migration-separator', 'sql-migration-suffixes', 'repeatable-sql-migration-prefix'],
  ...['placeholder-prefix', 'placeholder-suffix'],
].map((name) => `vernal.flyway.${name}`);

/** Adds to the start's report what can be known of the migrations without a connection. */
export class MigrationsStartupCheck implements BeanFactoryPostProcessor {
  #locations: MigrationLocations | undefined;

  constructor(
    private readonly context: ApplicationContext,
    private readonly resources: ResourceLoader,
  ) {}

  /** The folders as they were read for the check. */
  get locations(): MigrationLocations {
    return this.#locations!;
  }

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    const { environment } = this.context;
    let properties: MigrationProperties;
    try {
      properties = new Binder(environment).bind('vernal.flyway', MigrationProperties);
    } catch {
      return; // The container reports the settings when it binds them.
    }
    for (const { key } of UNSUPPORTED_KEYS.flatMap((each) => environment.explain(each).slice(0, 1))) {
      const description = `${key} is not supported, so the migrations would not run as it asks.`;
      const location = environment.getOrigin(key)?.toString();
      beanFactory.addProblem(new UsageError({ description, location, action: 'Remove it.' }));
    }
    this.#locations = new MigrationLocations(properties, this.resources);
    const hasFiles = this.#checkFiles(beanFactory, properties);
    if (hasFiles) this.#checkDatabases(beanFactory, properties);
  }

  #checkFiles(beanFactory: BeanFactory, { database, locations }: MigrationProperties): boolean {
    const kinds: DatabaseKind[] = database ? [database] : ['postgres', 'sqlite'];
    // Which database is in use is not known yet, so one vendor's folders are enough here.
    const missing = kinds.map((kind) => this.locations.missingFolders(kind));
    const found = kinds.map((kind) => this.locations.read(kind));
    const problems = [
      ...(missing.every(({ length }) => length > 0) ? missing.flat() : []),
      ...found.flatMap(({ problems }) => problems),
    ];
    for (const problem of new Map(problems.map((each) => [each.message, each])).values())
      beanFactory.addProblem(problem);

    const hasFiles = found.some(({ files }) => files.length > 0);
    if (!hasFiles && problems.length === 0) {
      beanFactory.warnings.add({
        code: 'NO_MIGRATIONS',
        message: `There are no migrations in ${locations.join(', ')}.`,
        fix: 'Add a file such as V1__create_tables.sql there, or set vernal.flyway.enabled to false.',
      });
    }
    return hasFiles;
  }

  #checkDatabases(beanFactory: BeanFactory, { database }: MigrationProperties): void {
    const count = beanFactory.getBeanDefinitions(SqlDatabase).length;
    if (count === 0) {
      beanFactory.warnings.add({
        code: 'NO_DATABASE_TO_MIGRATE',
        message: 'There are migrations, but no single PostgreSQL pool or SQLite database to apply them to.',
        fix: "Set the database's URL, mark one of several pools as primary, or set vernal.flyway.enabled to false.",
      });
    } else if (count > 1 && !database && !this.locations.isPerVendor) {
      beanFactory.addProblem(
        new UsageError({
          description: 'The application has two databases, and its migrations do not say which they are for.',
          action: 'Set vernal.flyway.database to postgres or sqlite, or put {vendor} in vernal.flyway.locations.',
        }),
      );
    }
  }
}

import {
  AutoConfiguration,
  ConditionalOnBean,
  ConditionalOnEnabledHealthIndicator,
  ConditionalOnMissingBean,
  ConditionalOnSingleCandidate,
  HealthIndicator,
  Observations,
} from '@vernal/autoconfigure';
import {
  DatabaseInitializer,
  DatabaseInitializerPostProcessor,
  SqlDatabase,
  TransactionAnnotationsConfiguration,
} from '@vernal/autoconfigure/data';
import {
  all,
  ApplicationContext,
  Bean,
  Conditional,
  Configuration,
  EnableConfigurationProperties,
  Environment,
  HIGHEST_PRECEDENCE,
  Logger,
  optional,
  Order,
  ResourceLoader,
} from '@vernal/boot';
import { Database, openFile, SqliteCustomizer } from './database/database.js';
import { findFile, isSqliteChosen } from './database/location.js';
import { SqliteProperties } from './database/sqlite-properties.js';
import { SqliteSqlDatabase } from './database/sqlite-sql-database.js';
import { statementHookOf } from './database/statement-hook.js';
import { SqliteTransactions } from './transactions/sqlite-transactions.js';

@Configuration()
@ConditionalOnMissingBean(Database)
@Conditional(isSqliteChosen)
@EnableConfigurationProperties(SqliteProperties)
class SqliteDatabaseConfiguration {
  @Bean(Database, { inject: [SqliteProperties, all(SqliteCustomizer), Environment, ResourceLoader] })
  async sqliteDatabase(
    properties: SqliteProperties,
    customizers: SqliteCustomizer[],
    environment: Environment,
    resources: ResourceLoader,
  ): Promise<Database> {
    const file = findFile(environment, resources);
    const database = file ? openFile(file, properties) : new Database(':memory:');
    // Before any bean prepares a statement, so that a transaction sees every statement.
    statementHookOf(database);
    try {
      for (const customizer of customizers) await customizer.customize(database);
      return database;
    } catch (error) {
      database.close();
      throw error;
    }
  }
}

/**
 * Supplies a `Database` unless a URL names another kind, and transactions and a health check for it or for the
 * application's own. It is applied late, so that next to PostgreSQL the health check named `db` is PostgreSQL's.
 */
@AutoConfiguration({ imports: [SqliteDatabaseConfiguration, TransactionAnnotationsConfiguration], order: 100 })
export class SqliteAutoConfiguration {
  /** @internal */
  @Bean(SqliteTransactions, { inject: [Database, Logger, optional(Observations)] })
  @ConditionalOnSingleCandidate(Database)
  @ConditionalOnMissingBean()
  sqliteTransactions(database: Database, logger: Logger, observations?: Observations): SqliteTransactions {
    return new SqliteTransactions(database, logger, observations);
  }

  /** @internal */
  @Bean(SqlDatabase, { inject: [Database] })
  @ConditionalOnSingleCandidate(Database)
  sqliteSqlDatabase(database: Database): SqlDatabase {
    return new SqliteSqlDatabase(database);
  }

  /** @internal */
  @Bean(DatabaseInitializerPostProcessor, { inject: [ApplicationContext] })
  @Order(HIGHEST_PRECEDENCE)
  @ConditionalOnSingleCandidate(Database)
  @ConditionalOnBean(DatabaseInitializer)
  sqliteInitializerPostProcessor(context: ApplicationContext): DatabaseInitializerPostProcessor {
    const adapt = (bean: object) =>
      'prepare' in bean && 'exec' in bean ? new SqliteSqlDatabase(bean as Database) : undefined;
    return new DatabaseInitializerPostProcessor(context, Database, adapt);
  }

  /** @internal */
  @Bean(HealthIndicator, { inject: [all(Database)] })
  @ConditionalOnEnabledHealthIndicator('db')
  @ConditionalOnBean(Database)
  @ConditionalOnMissingBean('dbHealthIndicator')
  dbHealthIndicator(databases: Database[]): HealthIndicator {
    return {
      name: 'db',
      health() {
        // Unlike SELECT 1, this reads the file.
        for (const database of databases) database.exec('SELECT count(*) FROM sqlite_schema');
        return { status: 'UP', details: { database: 'SQLite' } };
      },
    };
  }
}

import {
  AutoConfiguration,
  ConditionalOnBean,
  ConditionalOnEnabledHealthIndicator,
  ConditionalOnMissingBean,
  HealthIndicator,
} from '@vernal/autoconfigure';
import {
  all,
  Bean,
  Conditional,
  Configuration,
  EnableConfigurationProperties,
  Environment,
  ResourceLoader,
} from '@vernal/boot';
import { Database, openFile, SqliteCustomizer } from './database.js';
import { findFile, isSqliteChosen } from './location.js';
import { SqliteProperties } from './sqlite-properties.js';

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
 * Supplies a `Database` unless a URL names another kind, and a health check for it or for the application's own. It
 * comes late, so that beside a database server the health check named `db` is the server's.
 */
@AutoConfiguration({ imports: [SqliteDatabaseConfiguration], order: 100 })
export class SqliteAutoConfiguration {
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

import {
  AutoConfiguration,
  ConditionalOnBean,
  ConditionalOnEnabledHealthIndicator,
  ConditionalOnMissingBean,
  ConditionalOnSingleCandidate,
  HealthIndicator,
  ObservationHandler,
  Observations,
} from '@vernal/autoconfigure';
import {
  DatabaseInitializer,
  DatabaseInitializerPostProcessor,
  TransactionAnnotationsConfiguration,
} from '@vernal/autoconfigure/data';
import { all, ApplicationContext, Bean, HIGHEST_PRECEDENCE, Logger, optional, Order } from '@vernal/boot';
import { Pool } from 'pg';
import { ObservedPools } from './observation/observed-pools.js';
import { PostgresHealthIndicator } from './pool/health-indicator.js';
import { PostgresPoolConfiguration } from './pool/pool-configuration.js';
import { PostgresDatabase } from './pool/postgres-database.js';
import { Transactions } from './transactions/transactions.js';

/** Supplies a `Pool` once a URL is set, and transactions and a health check for it or for the application's own. */
@AutoConfiguration({ imports: [PostgresPoolConfiguration, TransactionAnnotationsConfiguration] })
export class PostgresAutoConfiguration {
  /** @internal */
  @Bean(Transactions, { inject: [Pool, Logger, optional(Observations)] })
  @ConditionalOnSingleCandidate(Pool)
  @ConditionalOnMissingBean()
  transactions(pool: Pool, logger: Logger, observations?: Observations): Transactions {
    return new Transactions(pool, logger, observations);
  }

  /** @internal */
  @Bean(ObservedPools, { inject: [all(Pool), ApplicationContext, optional(Observations)], lazy: false })
  @ConditionalOnBean(Pool)
  @ConditionalOnBean(ObservationHandler)
  observedPools(_pools: Pool[], context: ApplicationContext, observations = Observations.NONE): ObservedPools {
    return new ObservedPools(context, observations);
  }

  /** @internal */
  @Bean(PostgresDatabase, { inject: [Pool] })
  @ConditionalOnSingleCandidate(Pool)
  postgresSqlDatabase(pool: Pool): PostgresDatabase {
    return new PostgresDatabase(pool);
  }

  /** @internal */
  @Bean(DatabaseInitializerPostProcessor, { inject: [ApplicationContext] })
  @Order(HIGHEST_PRECEDENCE)
  @ConditionalOnSingleCandidate(Pool)
  @ConditionalOnBean(DatabaseInitializer)
  postgresInitializerPostProcessor(context: ApplicationContext): DatabaseInitializerPostProcessor {
    // Not `instanceof`: the application's own pool may come from another copy of the driver.
    const adapt = (bean: object) =>
      'connect' in bean && 'query' in bean ? new PostgresDatabase(bean as Pool) : undefined;
    return new DatabaseInitializerPostProcessor(context, Pool, adapt);
  }

  /** @internal */
  @Bean(HealthIndicator, { inject: [all(Pool)] })
  @ConditionalOnEnabledHealthIndicator('db')
  @ConditionalOnBean(Pool)
  @ConditionalOnMissingBean('dbHealthIndicator')
  dbHealthIndicator(pools: Pool[]): HealthIndicator {
    return new PostgresHealthIndicator(pools);
  }
}

import {
  AutoConfiguration,
  ConditionalOnBean,
  ConditionalOnEnabledHealthIndicator,
  ConditionalOnMissingBean,
  ConditionalOnSingleCandidate,
  HealthIndicator,
} from '@vernal/autoconfigure';
import {
  all,
  Bean,
  Conditional,
  Configuration,
  EnableConfigurationProperties,
  Environment,
  Logger,
} from '@vernal/boot';
import { Pool } from 'pg';
import { PostgresHealthIndicator } from './pool/health-indicator.js';
import { checkConnection, createPool, PoolCustomizer } from './pool/pool.js';
import { DataSourceProperties } from './settings/data-source-properties.js';
import { poolConfigOf } from './settings/pool-config.js';
import { PostgresUrlCheck } from './settings/url-check.js';
import { findUrl, hasPostgresUrl } from './settings/url-setting.js';
import { Transactions } from './transactions/transactions.js';

@Configuration({ imports: [PostgresUrlCheck] })
@ConditionalOnMissingBean(Pool)
@Conditional(hasPostgresUrl)
@EnableConfigurationProperties(DataSourceProperties)
class PostgresPoolConfiguration {
  @Bean(Pool, { inject: [DataSourceProperties, all(PoolCustomizer), Environment, Logger] })
  async pool(
    properties: DataSourceProperties,
    customizers: PoolCustomizer[],
    environment: Environment,
    logger: Logger,
  ): Promise<Pool> {
    const setting = findUrl(environment)!;
    const config = poolConfigOf(setting, properties, environment);
    for (const customizer of customizers) await customizer.customize(config);
    if (properties.hikari.initializationFailTimeout >= 0) await checkConnection(config, setting.key);
    return createPool(config, logger);
  }
}

/** Supplies a `Pool` once a URL is set, and transactions and a health check for it or for the application's own. */
@AutoConfiguration({ imports: [PostgresPoolConfiguration] })
export class PostgresAutoConfiguration {
  /** @internal */
  @Bean(Transactions, { inject: [Pool] })
  @ConditionalOnSingleCandidate(Pool)
  @ConditionalOnMissingBean()
  transactions(pool: Pool): Transactions {
    return new Transactions(pool);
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

import { ConditionalOnMissingBean } from '@vernal/autoconfigure';
import {
  all,
  ApplicationContext,
  Bean,
  Conditional,
  Configuration,
  Duration,
  EnableConfigurationProperties,
  type Environment,
  Logger,
} from '@vernal/boot';
import { Pool } from 'pg';
import { DataSourceProperties } from '../settings/data-source-properties.js';
import { poolConfigOf } from '../settings/pool-config.js';
import { refuseIgnoredTlsRequest, usesTls } from '../settings/tls.js';
import { PostgresUrlCheck } from '../settings/url-check.js';
import { findUrl, hasPostgresUrl } from '../settings/url-setting.js';
import { closeOnDispose } from './close-pool.js';
import { checkConnection } from './connect.js';
import { createPool, PoolCustomizer } from './pool.js';
import { type SessionSetting, sessionSettingsOf } from './session-settings.js';

const SESSION_KEYS = {
  statement_timeout: 'vernal.datasource.statement-timeout',
  search_path: 'vernal.datasource.hikari.schema',
};

/** Supplies the `Pool` once a URL is set, unless the application declares its own. */
@Configuration({ imports: [PostgresUrlCheck] })
@ConditionalOnMissingBean(Pool)
@Conditional(hasPostgresUrl)
@EnableConfigurationProperties(DataSourceProperties)
export class PostgresPoolConfiguration {
  @Bean(Pool, { inject: [DataSourceProperties, all(PoolCustomizer), ApplicationContext, Logger] })
  async pool(
    properties: DataSourceProperties,
    customizers: PoolCustomizer[],
    { environment, closingSignal }: ApplicationContext,
    logger: Logger,
  ): Promise<Pool> {
    const setting = findUrl(environment)!;
    const config = poolConfigOf(setting, properties, environment);
    const usedTls = usesTls(config);
    for (const customizer of customizers) await customizer.customize(config);
    // A customizer may supply the TLS that a setting asks for, or switch it off on purpose.
    if (!usedTls && !usesTls(config)) refuseIgnoredTlsRequest(setting, environment);

    const sessionSettings = sessionSettingsOf(config, (name) => sessionKeyOf(name, environment) ?? setting.key);
    const connectsAtStart = properties.hikari.initializationFailTimeout >= 0;
    if (connectsAtStart) await checkConnection(config, setting.key, sessionSettings);

    const pool = createPool(config, logger, connectsAtStart ? [] : sessionSettings);
    const stopTimeout = environment.getProperty('vernal.lifecycle.timeout-per-shutdown-phase', Duration) ?? 30_000;
    return closeOnDispose(pool, closingSignal, stopTimeout);
  }
}

/** The property that sets a session setting, as the user spelt it. */
function sessionKeyOf(name: SessionSetting['name'], environment: Environment): string | undefined {
  return environment.explain(SESSION_KEYS[name])[0]?.key;
}

import {
  AutoConfiguration,
  ConditionalOnBean,
  ConditionalOnEnabledHealthIndicator,
  ConditionalOnMissingBean,
  HealthIndicator,
} from '@vernal/autoconfigure';
import { all, Bean, Configuration, EnableConfigurationProperties, Environment, Logger } from '@vernal/boot';
import { RedisClient, RedisClientCustomizer } from './client.js';
import { clientOptionsOf } from './client-options.js';
import { connect } from './connect.js';
import { RedisProperties } from './redis-properties.js';
import { RedisUrlCheck } from './url-check.js';

@Configuration({ imports: [RedisUrlCheck] })
@ConditionalOnMissingBean(RedisClient)
@EnableConfigurationProperties(RedisProperties)
class RedisClientConfiguration {
  @Bean(RedisClient, { inject: [RedisProperties, all(RedisClientCustomizer), Environment, Logger] })
  async redisClient(
    properties: RedisProperties,
    customizers: RedisClientCustomizer[],
    environment: Environment,
    logger: Logger,
  ): Promise<RedisClient> {
    const { options, key } = clientOptionsOf(properties, environment);
    for (const customizer of customizers) await customizer.customize(options);
    return connect(options, key, logger);
  }
}

/** Supplies a connected `RedisClient`, and a health check for it or for the application's own. */
@AutoConfiguration({ imports: [RedisClientConfiguration] })
export class RedisAutoConfiguration {
  /** @internal */
  @Bean(HealthIndicator, { inject: [all(RedisClient)] })
  @ConditionalOnEnabledHealthIndicator('redis')
  @ConditionalOnBean(RedisClient)
  @ConditionalOnMissingBean('redisHealthIndicator')
  redisHealthIndicator(clients: RedisClient[]): HealthIndicator {
    return {
      name: 'redis',
      async health() {
        // A ping would wait in the queue of a client that is reconnecting.
        if (clients.some(({ isReady }) => !isReady)) return { status: 'DOWN', details: { error: 'Not connected.' } };
        await Promise.all(clients.map((client) => client.ping()));
        return { status: 'UP' };
      },
    };
  }
}

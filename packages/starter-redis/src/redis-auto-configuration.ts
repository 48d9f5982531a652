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
import { RedisConnection } from '@vernal/autoconfigure/data';
import {
  all,
  ApplicationContext,
  Bean,
  type BeanFactoryPostProcessor,
  Component,
  Configuration,
  Duration,
  EnableConfigurationProperties,
  Environment,
  Logger,
  optional,
} from '@vernal/boot';
import { RedisClient, RedisClientCustomizer } from './client.js';
import { applyPasswordOnlyUrl, clientOptionsOf, findServer } from './client-options.js';
import { connect } from './connect.js';
import { observeCommands } from './observed-commands.js';
import { RedisProperties } from './redis-properties.js';

const DEFAULT_GRACE_PERIOD = 5000;

/** Refuses a malformed URL before any ordinary bean is built, so that `vernal check` finds it. */
@Component({ inject: [Environment] })
class RedisUrlCheck implements BeanFactoryPostProcessor {
  constructor(private readonly environment: Environment) {}

  postProcessBeanFactory(): void {
    findServer(this.environment);
  }
}

@Configuration({ imports: [RedisUrlCheck] })
@ConditionalOnMissingBean(RedisClient)
@EnableConfigurationProperties(RedisProperties)
class RedisClientConfiguration {
  @Bean(RedisClient, {
    inject: [RedisProperties, all(RedisClientCustomizer), ApplicationContext, Logger, optional(Observations)],
  })
  async redisClient(
    properties: RedisProperties,
    customizers: RedisClientCustomizer[],
    { environment, closingSignal }: ApplicationContext,
    logger: Logger,
    observations = Observations.NONE,
  ): Promise<RedisClient> {
    const { options, key } = clientOptionsOf(properties, environment);
    for (const customizer of customizers) await customizer.customize(options);
    applyPasswordOnlyUrl(options, properties);
    const gracePeriod = environment.getProperty('vernal.lifecycle.grace-period', Duration) ?? DEFAULT_GRACE_PERIOD;
    const closeTimeout = Math.min(options.commandOptions?.timeout ?? Infinity, gracePeriod);
    return observeCommands(await connect(options, { key, logger, closingSignal, closeTimeout }), observations);
  }
}

/** Reports the commands of the clients that the application declares. */
@Component({ inject: [all(RedisClient), optional(Observations)] })
@ConditionalOnBean(ObservationHandler)
class ObservedRedisClients {
  constructor(clients: RedisClient[], observations = Observations.NONE) {
    for (const client of clients) observeCommands(client, observations);
  }
}

/** Supplies a connected `RedisClient`, and a health check for it or for the application's own. */
@AutoConfiguration({ imports: [RedisClientConfiguration, ObservedRedisClients] })
export class RedisAutoConfiguration {
  /** @internal */
  @Bean(RedisConnection, { inject: [RedisClient], lazy: true })
  @ConditionalOnSingleCandidate(RedisClient)
  @ConditionalOnMissingBean()
  vernalRedisConnection(client: RedisClient): RedisConnection {
    return {
      get isReady() {
        return client.isReady;
      },
      // The application may have mapped replies to buffers.
      send: (command) => client.sendCommand([...command], { typeMapping: {} }),
      onReconnect(listener) {
        client.on('ready', listener);
        return () => void client.off('ready', listener);
      },
    };
  }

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

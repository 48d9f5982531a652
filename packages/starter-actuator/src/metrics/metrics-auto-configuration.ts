import { AutoConfiguration } from '@vernal/autoconfigure';
import {
  ApplicationContext,
  ApplicationReadyEvent,
  ApplicationRun,
  ApplicationStartedEvent,
  Bean,
  Component,
  EnableConfigurationProperties,
  Listener,
  Logger,
  optional,
} from '@vernal/boot';
import { MetricsHandler } from './metrics-handler.js';
import { MetricsProperties } from './metrics-properties.js';
import { createRegistry, MetricsRegistry } from './metrics-registry.js';

/** Reports how long the start took. A parent also receives its children's events, and ignores them. */
@Component({ inject: [ApplicationContext, MetricsHandler, optional(ApplicationRun)] })
class StartupTimeMetrics {
  constructor(
    private readonly context: ApplicationContext,
    private readonly handler: MetricsHandler,
    private readonly run: ApplicationRun | undefined,
  ) {}

  @Listener(ApplicationStartedEvent)
  onStarted(event: ApplicationStartedEvent): void {
    this.#add('application.started.time', 'The time that the application took to start.', event);
  }

  @Listener(ApplicationReadyEvent)
  onReady(event: ApplicationReadyEvent): void {
    this.#add('application.ready.time', 'The time that the application took to be ready for work.', event);
  }

  #add(name: string, description: string, { context, timeTaken }: ApplicationReadyEvent): void {
    if (context !== this.context) return;
    const labels = { 'main.application.class': this.run?.name ?? 'none' };
    this.handler.addGauge({ name, description, unit: 'seconds', labels }, () => timeTaken / 1000);
  }
}

/** Keeps metrics of what is reported to `Observations`, and supplies the {@link MetricsRegistry} on first use. */
@AutoConfiguration({ imports: [MetricsHandler, StartupTimeMetrics] })
@EnableConfigurationProperties(MetricsProperties)
export class MetricsAutoConfiguration {
  /** @internal */
  @Bean(MetricsRegistry, { inject: [MetricsHandler, MetricsProperties, Logger], lazy: true })
  metricsRegistry(handler: MetricsHandler, properties: MetricsProperties, logger: Logger): MetricsRegistry {
    return createRegistry(handler, properties.tags, logger);
  }
}

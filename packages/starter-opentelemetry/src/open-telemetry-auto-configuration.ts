import { trace } from '@opentelemetry/api';
import { AutoConfiguration, ConditionalOnMissingBean } from '@vernal/autoconfigure';
import {
  all,
  Bean,
  type BeanFactory,
  type BeanFactoryPostProcessor,
  Component,
  EnableConfigurationProperties,
  Environment,
  LogContext,
  Logger,
  optional,
} from '@vernal/boot';
import { isTracingDisabled, readSdkSettings } from './sdk/settings.js';
import { registeredProvider, Telemetry } from './sdk/telemetry.js';
import { TracingHandler } from './spans/tracing-handler.js';
import { SpanProcessor, Tracer, TracerProvider } from './tokens.js';
import { TracingProperties } from './tracing-properties.js';

/** Puts a wrong `OTEL_*` value in the start's report, unless it is meant for the application's own SDK. */
@Component({ inject: [Environment] })
class OpenTelemetrySettingsCheck implements BeanFactoryPostProcessor {
  constructor(private readonly environment: Environment) {}

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    try {
      const hasOwnSdk = beanFactory.containsBeanDefinition(TracerProvider) || registeredProvider() !== undefined;
      if (!isTracingDisabled(this.environment) && !hasOwnSdk) readSdkSettings(this.environment);
    } catch (error) {
      beanFactory.addProblem(error as Error);
    }
  }
}

/**
 * Makes spans of what starters and `@Observed` methods report, and supplies a `Tracer`. It is applied early, so that
 * other starters' conditions see its handler.
 */
@AutoConfiguration({ imports: [OpenTelemetrySettingsCheck], order: -100 })
@EnableConfigurationProperties(TracingProperties)
export class OpenTelemetryAutoConfiguration {
  /** @internal It exists while tracing is off too, so that `@Observed` still starts. */
  @Bean(TracingHandler, {
    inject: [
      TracingProperties,
      Environment,
      optional(TracerProvider),
      all(SpanProcessor),
      optional(LogContext),
      Logger,
    ],
    lazy: false,
  })
  tracingHandler(
    { exclude, flushTimeout }: TracingProperties,
    environment: Environment,
    provider: TracerProvider | undefined,
    processors: SpanProcessor[],
    logContext: LogContext | undefined,
    logger: Logger,
  ): TracingHandler {
    const telemetry = isTracingDisabled(environment)
      ? undefined
      : new Telemetry(environment, provider, processors, flushTimeout, logger);
    return new TracingHandler(telemetry, exclude, logContext, logger);
  }

  /** @internal */
  @Bean(Tracer, { inject: [TracingHandler], lazy: true })
  @ConditionalOnMissingBean(Tracer)
  tracer({ telemetry }: TracingHandler): Tracer {
    // It follows an SDK that the application registers later.
    const current = (): Tracer => telemetry?.tracer ?? trace.getTracer('disabled');
    return {
      startSpan: (...args) => current().startSpan(...args),
      startActiveSpan: (...args: unknown[]) => current().startActiveSpan(...(args as [string, () => never])),
    };
  }
}

import { ConfigurationProperties, listOf, Property, Timeout } from '@vernal/boot';

/** The settings below `vernal.tracing`. The rest are OpenTelemetry's own `OTEL_*` variables. */
@ConfigurationProperties('vernal.tracing')
export class TracingProperties {
  @Property(listOf(String), { description: 'Operations that get no spans, such as db.queries.' })
  exclude: string[] = [];

  @Property(Timeout, { description: 'How long a stop waits for the last spans to be exported.' })
  flushTimeout = 2000;
}

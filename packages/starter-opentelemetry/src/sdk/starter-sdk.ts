import type { TextMapPropagator, TracerProvider } from '@opentelemetry/api';
import type { SpanProcessor } from '@opentelemetry/sdk-trace-base';
import type { Logger } from '@vernal/boot';
import { OtlpClient } from './otlp-client.js';
import { OtlpProcessor } from './otlp-processor.js';
import type { SdkSettings } from './settings.js';

/** The SDK that the starter sets up for an application that has none. */
export interface StarterSdk {
  readonly provider: TracerProvider;
  /** Whether its spans go anywhere. Otherwise they only give ids to logs and to outgoing requests. */
  readonly hasProcessors: boolean;
  /** Exports what is left. */
  shutdown(): Promise<void>;
  /** Ends the requests that are under way. */
  abort(): void;
}

/** Loads the SDK's packages, and sets it up. */
export function createSdk(settings: SdkSettings, ownProcessors: readonly SpanProcessor[], logger: Logger): StarterSdk {
  const sdk = require('@opentelemetry/sdk-trace-base') as typeof import('@opentelemetry/sdk-trace-base');
  const resources = require('@opentelemetry/resources') as typeof import('@opentelemetry/resources');

  const client = settings.otlp && new OtlpClient(settings.otlp);
  const spanProcessors = [...ownProcessors];
  if (settings.printsSpans) spanProcessors.push(new sdk.SimpleSpanProcessor(new sdk.ConsoleSpanExporter()));
  if (client) spanProcessors.push(new OtlpProcessor(client, settings.batch, logger));

  const { ratio, followsParent } = settings.sampling;
  const root = ratio === 1 ? new sdk.AlwaysOnSampler() : new sdk.TraceIdRatioBasedSampler(ratio);
  const runtime = {
    'process.pid': process.pid,
    'process.runtime.name': 'nodejs',
    'process.runtime.version': process.versions.node,
  };
  const provider = new sdk.BasicTracerProvider({
    resource: resources.defaultResource().merge(resources.resourceFromAttributes({ ...runtime, ...settings.resource })),
    sampler: followsParent ? new sdk.ParentBasedSampler({ root }) : root,
    spanProcessors,
  });
  return {
    provider,
    hasProcessors: spanProcessors.length > 0,
    async shutdown() {
      // The provider's own shutdown would stop waiting as soon as one processor fails.
      const results = await Promise.allSettled(spanProcessors.map(async (processor) => processor.shutdown()));
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    },
    abort: () => client?.abort(),
  };
}

/** Reads and writes the headers of the named formats. */
export function createPropagator(names: readonly string[]): TextMapPropagator {
  const core = require('@opentelemetry/core') as typeof import('@opentelemetry/core');
  const propagators: TextMapPropagator[] = [];
  if (names.includes('tracecontext')) propagators.push(new core.W3CTraceContextPropagator());
  if (names.includes('baggage')) propagators.push(new core.W3CBaggagePropagator());
  return new core.CompositePropagator({ propagators });
}

import { type Context, context, isSpanContextValid, SpanKind, trace } from '@opentelemetry/api';
import {
  type ObservationData,
  ObservationHandler,
  type ObservationScope,
  type OperationType,
} from '@vernal/autoconfigure';
import type { LogContext, Logger } from '@vernal/boot';
import type { Telemetry } from '../sdk/telemetry.js';
import { recordFailure } from './failure.js';
import { OWNER, traceFetch } from './fetch-spans.js';

const KINDS = {
  internal: SpanKind.INTERNAL,
  server: SpanKind.SERVER,
  client: SpanKind.CLIENT,
  producer: SpanKind.PRODUCER,
  consumer: SpanKind.CONSUMER,
};

/** The name under which `vernal.tracing.exclude` lists `fetch`. */
const FETCH = 'http.client.requests';

/** Makes a span of each observation and of each `fetch`, and gives log lines the ids of the active span. */
export class TracingHandler extends ObservationHandler {
  readonly #cleanUps: (() => void)[] = [];

  /** `telemetry` is absent while tracing is switched off. */
  constructor(
    readonly telemetry: Telemetry | undefined,
    private readonly excluded: readonly string[],
    logContext: LogContext | undefined,
    logger: Logger,
  ) {
    super();
    if (!telemetry) return;
    if (logContext) this.#cleanUps.push(logContext.addProvider(activeIds));
    let hasFailed = false;
    const onError = (error: unknown): void => {
      if (!hasFailed) logger.error('Tracing a fetch failed. Further failures are not logged', { error });
      hasFailed = true;
    };
    if (!excluded.includes(FETCH)) this.#cleanUps.push(traceFetch(telemetry, onError));
  }

  supports({ name, isTraced }: OperationType): boolean {
    return this.telemetry !== undefined && isTraced !== false && !this.excluded.includes(name);
  }

  start(observation: ObservationData): ObservationScope {
    const telemetry = this.telemetry!;
    const { spanName, attributes, type } = observation;
    const { parent, kind } = placeOf(observation, KINDS[type.kind ?? 'internal'], telemetry);
    const span = telemetry.tracer.startSpan(spanName, { kind, attributes }, parent);
    const current = trace.setSpan(parent, span).setValue(OWNER, telemetry);
    return {
      run: (work) => context.with(current, work),
      stop() {
        if (span.isRecording()) {
          span.updateName(observation.spanName).setAttributes(observation.attributes);
          const errorType = String(observation.attributes['error.type'] ?? observation.errorName);
          if (observation.hasFailed) recordFailure(span, errorType, observation.error);
        }
        span.end();
      },
    };
  }

  async close(): Promise<void> {
    for (const cleanUp of this.#cleanUps.splice(0)) cleanUp();
    await this.telemetry?.close();
  }
}

/** A request continues the trace in its headers, and not whichever was active when its connection was opened. */
function placeOf(
  { carrier }: ObservationData,
  kind: SpanKind,
  telemetry: Telemetry,
): { parent: Context; kind: SpanKind } {
  const active = context.active();
  if (!carrier) return { parent: active, kind };
  const outer = trace.getSpan(active) as { kind?: SpanKind; isRecording(): boolean } | undefined;
  // The application's own HTTP instrumentation has read the headers and made the server span.
  const isInstrumented =
    kind === SpanKind.SERVER && outer?.kind === kind && outer.isRecording() && !active.getValue(OWNER);
  return isInstrumented ? { parent: active, kind: SpanKind.INTERNAL } : { parent: telemetry.extract(carrier), kind };
}

function activeIds(): { traceId: string; spanId: string } | undefined {
  const ids = trace.getSpanContext(context.active());
  return ids && isSpanContextValid(ids) ? { traceId: ids.traceId, spanId: ids.spanId } : undefined;
}

import { context as activeContext, propagation, trace } from '@opentelemetry/api';
import {
  BasicTracerProvider,
  BatchSpanProcessor,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { Observations, Observed } from '@vernal/autoconfigure';
import { type Class, LogContext, Service } from '@vernal/boot';
import { SpanProcessor, Tracer, TracerProvider } from '@vernal/starter-opentelemetry';
import { Scheduled, SchedulingAutoConfiguration } from '@vernal/starter-scheduling';
import { beanOf, eventually } from '../../../test/support/data.js';
import { listen, startCollector, startTraced } from './support.js';

const [TRACE_ID, PARENT_ID] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];
const traceparent = (flags = '01') => ({ traceparent: `00-${TRACE_ID}-${PARENT_ID}-${flags}` });

async function startRecording(settings = {}, imports: Class[] = []) {
  const exporter = new InMemorySpanExporter();
  const processor = beanOf(SpanProcessor as never, () => new SimpleSpanProcessor(exporter));
  const started = await startTraced(settings, [processor, ...imports]);
  return {
    ...started,
    spans: () => exporter.getFinishedSpans(),
    names: () => exporter.getFinishedSpans().map(({ name }) => name),
  };
}

let echo: string;
beforeAll(async () => {
  echo = await listen(({ url, headers }, response) => {
    if (url === '/reset') response.destroy();
    else if (url !== '/hang') response.writeHead(url === '/missing' ? 404 : 200).end(JSON.stringify(headers));
  });
});
const headersSent = async (init?: RequestInit) =>
  (await fetch(`${echo}/echo?token=secret`, init)).json() as Promise<Record<string, string>>;

@Service()
class Orders {
  @Observed() async place(): Promise<void> {
    await Promise.resolve();
    throw new RangeError('Cannot reach postgres://shop:hunter2@db/shop');
  }
}

test("nests observed methods and the application's own spans, and records a failure without its secrets", async () => {
  const { context, spans, names } = await startRecording({}, [Orders]);
  await context.getBean(Tracer).startActiveSpan('own', async (span) => {
    await expect(context.getBean(Orders).place()).rejects.toThrow(RangeError);
    trace.getTracer('library').startSpan('library').end();
    span.end();
  });
  const [place, library, own] = spans();

  expect(names()).toEqual(['Orders.place', 'library', 'own']);
  expect([place.parentSpanContext, library.parentSpanContext]).toEqual([own.spanContext(), own.spanContext()]);
  expect(place).toMatchObject({
    status: { code: 2 },
    attributes: { 'error.type': 'RangeError' },
    events: [{ name: 'exception' }],
  });
  expect(JSON.stringify([place.status, place.events])).not.toContain('hunter2');
});

test('makes a scheduled run the root of a trace', async () => {
  @Service()
  class Reports {
    constructor(readonly orders: Orders) {}
    @Scheduled({ initialDelay: 1 }) send(): Promise<void> {
      return this.orders.place();
    }
  }
  const { spans, names } = await startRecording({}, [SchedulingAutoConfiguration, Orders, Reports]);

  await eventually(() => expect(names()).toEqual(['Orders.place', 'task Reports.send']));
  expect(spans().map((span) => span.parentSpanContext)).toEqual([spans()[1].spanContext(), undefined]);
  expect(spans()[1].status.code).toBe(2);
});

test('continues the trace in the headers, and starts a new one for none or a malformed one', async () => {
  const { work, spans } = await startRecording();
  work('outer', () =>
    [traceparent(), { traceparent: '00-0-0-01' }, {}, traceparent('00')].map((it) => work('request', undefined, it)),
  );

  expect(spans().map((span) => span.parentSpanContext?.spanId)).toEqual([PARENT_ID, undefined, undefined, undefined]);
  expect(new Set(spans().map((span) => span.spanContext().traceId)).size).toBe(4);
});

test('with no endpoint, still gives ids to logs and passes the trace and its baggage on', async () => {
  const { context, work } = await startTraced();
  const log = context.getBean(LogContext);
  const carrier = { ...traceparent(), baggage: 'tenant=a' };
  const [fields, headers] = await work('request', async () => [log.fields, await headersSent()], carrier);

  expect(fields).toEqual({ traceId: TRACE_ID, spanId: expect.stringMatching(/^(?!00f067aa)[\da-f]{16}$/) });
  expect(headers).toMatchObject({ traceparent: expect.stringContaining(TRACE_ID), baggage: 'tenant=a' });
  expect(log.fields).toBeUndefined();
});

describe('fetch', () => {
  test('is a client span, whose id is sent and whose query is not kept', async () => {
    const { work, spans } = await startRecording();
    const headers = await work('outer', () => headersSent());
    const [span, outer] = spans();

    expect(headers.traceparent).toBe(`00-${outer.spanContext().traceId}-${span.spanContext().spanId}-01`);
    expect(span).toMatchObject({ name: 'GET', kind: 2, parentSpanContext: outer.spanContext() });
    expect(span.attributes).toEqual({
      'http.request.method': 'GET',
      'http.response.status_code': 200,
      'url.full': `${echo}/echo`,
      'server.address': '127.0.0.1',
      'server.port': Number(new URL(echo).port),
    });
  });

  test("leaves the caller's own traceparent alone", async () => {
    await startRecording();

    expect(await headersSent({ headers: { TraceParent: traceparent().traceparent } })).toMatchObject(traceparent());
  });

  test('fails for an error status, a lost connection and a time-out', async () => {
    const { spans } = await startRecording();
    await (await fetch(`${echo}/missing`)).text();
    await expect(fetch(`${echo}/reset`)).rejects.toThrow();
    await expect(fetch(`${echo}/hang`, { signal: AbortSignal.timeout(300) })).rejects.toThrow();

    await eventually(() => expect(spans().map(({ status }) => status.code)).toEqual([2, 2, 2]));
    expect(spans().map(({ attributes }) => attributes['error.type'])).toEqual([
      '404',
      'UND_ERR_SOCKET',
      expect.stringMatching(/Error|ABORT/),
    ]);
  });

  test('belongs to the context whose work makes it, and to none after the stop', async () => {
    const [first, second] = [await startRecording(), await startRecording()];
    await Promise.all([first.work('one', headersSent), second.work('two', headersSent)]);

    expect([first.names(), second.names()]).toEqual([
      ['GET', 'one'],
      ['GET', 'two'],
    ]);
    await Promise.all([first.context.close(), second.context.close()]);
    expect(await headersSent()).not.toHaveProperty('traceparent');
  });
});

test.each([
  [{ OTEL_SDK_DISABLED: 'TRUE' }, []],
  [{ 'management.tracing.enabled': false }, []],
  [{ 'vernal.tracing.exclude': 'http.client.requests,method.observed' }, ['root', 'continued']],
  [{ OTEL_TRACES_SAMPLER: 'always_off' }, []],
  [{ OTEL_TRACES_SAMPLER: 'parentbased_traceidratio', OTEL_TRACES_SAMPLER_ARG: '0' }, ['continued']],
  [{ 'management.tracing.sampling.probability': 0, OTEL_TRACES_SAMPLER: '' }, ['continued']],
  [{ OTEL_TRACES_SAMPLER: 'parentbased_always_off', OTEL_PROPAGATORS: 'none' }, []],
])('with %j records %j', async (settings, expected) => {
  const { context, work, names } = await startRecording(settings, [Orders]);
  await work('root', headersSent);
  work('continued', undefined, traceparent());
  await expect(context.getBean(Orders).place()).rejects.toThrow(RangeError);

  expect(names()).toEqual(expected);
});

describe("the application's own SDK", () => {
  afterEach(() => [trace, propagation].forEach((api) => api.disable()));

  function ownSdk() {
    const exporter = new InMemorySpanExporter();
    const provider = new BasicTracerProvider({ spanProcessors: [new BatchSpanProcessor(exporter)] });
    return { provider, spans: () => exporter.getFinishedSpans() };
  }

  test.each(['registered', 'a bean', 'registered later'])(
    'gets the spans, and is flushed but left running: %s',
    async (way) => {
      const [{ provider, spans }, collector] = [ownSdk(), await startCollector()];
      if (way === 'registered') trace.setGlobalTracerProvider(provider);
      const settings = way === 'registered later' ? {} : { ...collector.env, OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' };
      const { context, work } = await startTraced(
        settings,
        way === 'a bean' ? [beanOf(TracerProvider as never, () => provider, '')] : [],
      );
      if (way === 'registered later') expect(trace.setGlobalTracerProvider(provider)).toBe(true);
      work('request', () => work('inner'), traceparent());
      await context.close();

      expect(spans().map((span) => `${span.name} ${span.spanContext().traceId}`)).toEqual([
        `inner ${TRACE_ID}`,
        `request ${TRACE_ID}`,
      ]);
      expect(collector.requests).toEqual([]);
      expect(trace.getTracer('own').startSpan('after').isRecording()).toBe(way !== 'a bean');
    },
  );

  test('chooses the headers, and keeps its own server span as the only one', async () => {
    const { provider, spans } = ownSdk();
    trace.setGlobalTracerProvider(provider);
    propagation.setGlobalPropagator({
      fields: () => ['x-trace'],
      extract: (current) => current,
      inject: (current, carrier, setter) => setter.set(carrier, 'x-trace', trace.getSpanContext(current)!.traceId),
    });
    const { context } = await startTraced();
    const requests = context
      .getBean(Observations)
      .operation({ name: 'requests', description: 'Requests.', kind: 'server' });
    const server = trace.getTracer('http').startSpan('server', { kind: 1 });
    const headers = await activeContext.with(trace.setSpan(activeContext.active(), server), () =>
      requests.observe({ carrier: {} }, () => headersSent()),
    );
    await context.close();

    expect([headers['x-trace'], headers.traceparent]).toEqual([server.spanContext().traceId, undefined]);
    expect(spans().at(-1)).toMatchObject({ kind: 0, parentSpanContext: server.spanContext() });
  });
});

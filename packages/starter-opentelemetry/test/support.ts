import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { ObservationAutoConfiguration, Observations } from '@vernal/autoconfigure';
import { type Class, Logger, Service } from '@vernal/boot';
import { OpenTelemetryAutoConfiguration } from '@vernal/starter-opentelemetry';
import { startWith } from '../../../test/support/data.js';

const cleanUps: (() => void)[] = [];
afterAll(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));
afterEach(() => jest.restoreAllMocks());

/** Starts a server on loopback, and gives its URL. */
export async function listen(listener: RequestListener): Promise<string> {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanUps.push(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const recordOf = (attributes: { key: string; value: object }[] = []) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

/** An OTLP/HTTP receiver. It keeps every request, and reads the spans of those in JSON. */
export async function startCollector(answer = (response: ServerResponse): unknown => response.end()) {
  const requests: { url: string; headers: IncomingHttpHeaders; body: Buffer }[] = [];
  const url = await listen((request, response) => {
    void buffer(request).then(
      (body) => {
        const isCompressed = request.headers['content-encoding'] === 'gzip';
        requests.push({ url: request.url!, headers: request.headers, body: isCompressed ? gunzipSync(body) : body });
        answer(response);
      },
      () => {},
    );
  });
  const spans = () =>
    requests
      .flatMap(({ body }) => JSON.parse(String(body)).resourceSpans)
      .flatMap(({ resource, scopeSpans }) =>
        scopeSpans
          .flatMap((scope) => scope.spans)
          .map((span) => ({ ...span, attributes: recordOf(span.attributes), resource: recordOf(resource.attributes) })),
      );
  return { url, requests, spans, env: { OTEL_EXPORTER_OTLP_ENDPOINT: url, OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' } };
}

/** Starts an application with the starter. `work` runs a function as a span, and `logs` gets what is logged. */
export async function startTraced(settings = {}, imports: Class[] = []) {
  @Service({ inject: [Logger] })
  class LoggerHolder {
    constructor(readonly logger: Logger) {}
  }
  const all = [...imports, ObservationAutoConfiguration, OpenTelemetryAutoConfiguration, LoggerHolder];
  const context = await startWith(all, settings);
  const logs: string[] = [];
  const loggers = Object.getPrototypeOf(context.getBean(LoggerHolder).logger) as Logger;
  for (const level of ['info', 'warn', 'error'] as const) {
    jest.spyOn(loggers, level).mockImplementation((message) => void (/spans/i.test(message) && logs.push(message)));
  }
  const operation = context.getBean(Observations).operation({ name: 'work', description: 'Some work.' });
  const work = <T>(spanName: string, run?: () => T, carrier?: Record<string, string>) =>
    operation.observe({ spanName, carrier }, () => run?.() as T);
  return { context, logs, work };
}

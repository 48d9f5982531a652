import { InvalidPropertyError, maskValue } from '@vernal/boot';
import { eventually, failureOf } from '../../../test/support/data.js';
import { startCollector, startTraced } from './support.js';

const PATIENT = { 'vernal.tracing.flush-timeout': '30s' };

test('sends protobuf by default, with the headers and compression that are set, as the application stops', async () => {
  const { url, requests } = await startCollector();
  const { context, work, logs } = await startTraced({
    ...PATIENT,
    OTEL_EXPORTER_OTLP_ENDPOINT: `${url}/base/`,
    OTEL_EXPORTER_OTLP_HEADERS: 'authorization=Bearer%20a=b, x-team=shop',
    OTEL_EXPORTER_OTLP_COMPRESSION: 'gzip',
  });
  work('checkout');
  await context.close();

  const headers = {
    authorization: 'Bearer a=b',
    'x-team': 'shop',
    'content-type': 'application/x-protobuf',
    'content-encoding': 'gzip',
  };
  expect(requests).toMatchObject([{ url: '/base/v1/traces', headers }]);
  // Field 5 of a span, eight bytes long.
  expect(requests[0].body.includes('\x2a\x08checkout')).toBe(true);
  expect(logs).toEqual([]);
});

test.each([
  [{ 'vernal.application.name': 'shop' }, 'shop'],
  [{ 'vernal.application.name': 'shop', OTEL_RESOURCE_ATTRIBUTES: 'service.name=till' }, 'till'],
  [{ OTEL_SERVICE_NAME: 'cart', OTEL_RESOURCE_ATTRIBUTES: 'service.name=till' }, 'cart'],
])('names the service from %j', async (settings, name) => {
  const { url, env, spans, requests } = await startCollector();
  const { context, work } = await startTraced({
    ...PATIENT,
    ...env,
    ...settings,
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${url}/exact`,
  });
  work('a');
  await context.close();

  expect([requests[0].url, spans()[0].resource['service.name']]).toEqual(['/exact', name]);
});

test('sends nothing with OTEL_TRACES_EXPORTER=none', async () => {
  const { env, requests } = await startCollector();
  const { context, work } = await startTraced({ ...env, OTEL_TRACES_EXPORTER: 'none' });
  work('a');
  await context.close();

  expect(requests).toEqual([]);
});

test.each([
  ['OTEL_EXPORTER_OTLP_ENDPOINT', 'collector:4318', 'an http:// or https:// URL'],
  ['OTEL_EXPORTER_OTLP_PROTOCOL', 'grpc', 'gRPC needs'],
  ['OTEL_EXPORTER_OTLP_HEADERS', 'Bearer hunter2', 'name=value'],
  ['OTEL_EXPORTER_OTLP_HEADERS', 'a=hunter2%0A', 'name=value'],
  ['OTEL_EXPORTER_OTLP_CERTIFICATE', 'missing.pem', 'a readable file'],
  ['OTEL_TRACES_SAMPLER', 'sometimes', 'always_on'],
  ['OTEL_PROPAGATORS', 'b3', 'tracecontext'],
  ['OTEL_BSP_MAX_QUEUE_SIZE', '0', 'must be'],
])('refuses %s=%s', async (name, value, advice) => {
  const { env } = await startCollector();
  const { message } = await failureOf(startTraced({ ...env, [name]: value }), InvalidPropertyError);

  expect(message).toContain(name);
  expect(message).toContain(advice);
  expect(message).not.toContain('hunter2');
});

test("the collector's headers are masked wherever settings are shown", () => {
  expect(maskValue('OTEL_EXPORTER_OTLP_HEADERS', 'x-honeycomb-team=hunter2')).not.toContain('hunter2');
});

test('tries again after 503, but not after 400, and says once what was lost', async () => {
  const statuses = [503, 200, 400, 400, 200];
  const { env, spans } = await startCollector((response) => response.writeHead(statuses.shift()!).end());
  const { work, logs } = await startTraced({ ...env, OTEL_BSP_MAX_EXPORT_BATCH_SIZE: 1 });
  for (const name of 'abcd') work(name);

  await eventually(() => expect(logs).toHaveLength(2));
  expect(spans().map(({ name }) => name)).toEqual([...'aabcd']);
  expect(logs).toEqual([
    expect.stringContaining('being lost: it answered 400'),
    expect.stringContaining('Up to 2 were lost'),
  ]);
});

test('keeps one request and a bounded queue while the collector is slow', async () => {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const { env, spans, requests } = await startCollector((response) => released.then(() => response.end()));
  const limits = {
    OTEL_BSP_MAX_QUEUE_SIZE: 20,
    OTEL_BSP_MAX_EXPORT_BATCH_SIZE: 10,
    OTEL_EXPORTER_OTLP_TIMEOUT: 50_000,
  };
  const { context, work, logs } = await startTraced({ ...PATIENT, ...env, ...limits });
  for (let count = 0; count < 1000; count++) work('a');

  await eventually(() => expect(requests).toHaveLength(1));
  expect(logs).toEqual([expect.stringContaining('the queue is full')]);
  const closed = context.close();
  release();
  await closed;
  expect(spans()).toHaveLength(30);
});

test('gives a batch up when its time is over', async () => {
  const { env } = await startCollector(() => {});
  const { work, logs } = await startTraced({ ...env, OTEL_BSP_SCHEDULE_DELAY: 1, OTEL_EXPORTER_OTLP_TIMEOUT: 50 });
  work('a');

  await eventually(() => expect(logs).toEqual([expect.stringContaining('no answer within 50 ms')]));
});

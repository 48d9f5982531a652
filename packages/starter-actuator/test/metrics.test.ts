import { Observations, Observed } from '@vernal/autoconfigure';
import { Component, Logger } from '@vernal/boot';
import { MetricsRegistry } from '@vernal/starter-actuator';
import { Controller, Get } from '@vernal/starter-rest';
import { Counter, Gauge, register, Registry } from 'prom-client';
import { eventually } from '../../../test/support/data.js';
import { stacks } from '../../../test/support/web.js';
import { INCLUDE, serveActuator } from './support.js';

@Controller('/notes')
class Notes {
  @Get('/:id')
  @Observed({ name: 'notes.find' })
  find({ params }: { params: { id: string } }) {
    if (params.id === 'broken') throw new RangeError('broken');
    return {};
  }
}

@Component({ inject: [MetricsRegistry, Logger] })
class Sales {
  readonly sold: Counter;

  constructor(
    registry: MetricsRegistry,
    readonly logger: Logger,
  ) {
    this.sold = new Counter({ name: 'sold_total', help: 'Sold.', registers: [registry] });
  }
}

async function start(settings = {}) {
  const app = await serveActuator(undefined, [Sales], { [INCLUDE]: 'metrics,prometheus', ...settings });
  const scrape = async (start: string) =>
    ((await app.get('/actuator/prometheus')).body as string).split('\n').filter((line) => line.startsWith(start));
  return { ...app, scrape, observations: app.context.getBean(Observations) };
}

test.each(stacks)('requests on %s are counted by route, whatever their paths are', async (stack) => {
  const settings = { [INCLUDE]: 'metrics,prometheus', 'management.server.port': 0 };
  const { get, main } = await serveActuator(stack, [Notes], settings, ['rest']);
  for (const path of ['/notes/1', '/notes/2?a=b', '/notes/broken', '/x', '/y']) await main.get(path);
  await eventually(async () => {
    const { body, headers } = await get('/actuator/prometheus');
    expect(headers.get('content-type')).toBe('text/plain; version=0.0.4; charset=utf-8');
    expect(body.match(/(?<=^http_server_requests_seconds_count).*/gm)).toEqual([
      '{method="GET",uri="/notes/:id",status="200",outcome="SUCCESS",exception="none",error="none"} 2',
      '{method="GET",uri="/notes/:id",status="500",outcome="SERVER_ERROR",exception="RangeError",error="RangeError"} 1',
      expect.stringMatching(/^{method="GET",uri="NOT_FOUND",status="404",outcome="CLIENT_ERROR",.*} 2$/),
    ]);
    expect(body).toContain('notes_find_seconds_count{class="Notes",method="find",error="RangeError"} 1');
  });

  const { body } = await get('/actuator/metrics/http.server.requests?tag=uri:/notes/:id&tag=method:GET');
  expect(body).toMatchObject({
    baseUnit: 'seconds',
    measurements: [{ statistic: 'COUNT', value: 3 }, { statistic: 'TOTAL_TIME' }, { statistic: 'MAX' }],
    availableTags: expect.arrayContaining([{ tag: 'status', values: ['200', '500'] }]),
  });
  const statuses = ['nothing', 'http.server.requests?tag=status:418', 'http.server.requests?tag=status'];
  expect(await Promise.all(statuses.map(async (it) => (await get(`/actuator/metrics/${it}`)).status))).toEqual([
    404, 404, 400,
  ]);
});

test('a metric that throws or hangs is left out of a scrape, and logged once', async () => {
  const { context } = await start();
  const registry = context.getBean(MetricsRegistry);
  const logged = jest.spyOn(Object.getPrototypeOf(context.getBean(Sales).logger), 'error').mockImplementation();
  const collects = { broken: () => Promise.reject(new Error('down')), stuck: () => new Promise<void>(() => {}) };
  for (const [name, collect] of Object.entries(collects))
    new Gauge({ name, help: name, registers: [registry], collect });

  jest.useFakeTimers({ doNotFake: ['nextTick', 'performance'] });
  try {
    const scrapes = Promise.all([registry.metrics(), registry.metrics()]);
    await jest.advanceTimersByTimeAsync(5000);
    for (const text of await scrapes) expect(text.match(/^(sold_total|broken|stuck) .*/gm)).toEqual(['sold_total 0']);
    const messages = logged.mock.calls.map(([message]) => message);
    expect(messages).toEqual(['broken', 'stuck'].map((name) => `The metric ${name} could not be collected`));
  } finally {
    jest.useRealTimers();
    logged.mockRestore();
  }
});

test('the start, the process and the application have metrics', async () => {
  const { get, context } = await start();
  expect(context.getBean(MetricsRegistry)).toBeInstanceOf(Registry);
  expect((await get('/actuator/metrics')).body.names).toEqual(
    expect.arrayContaining([
      'application.ready.time',
      'application.started.time',
      'nodejs_heap_size_used_bytes',
      'sold_total',
    ]),
  );
});

test('two contexts share neither meters nor tags, and leave the global registry alone', async () => {
  const [first, second] = [await start({ 'management.metrics.tags.stage': 'one' }), await start()];
  first.context.getBean(Sales).sold.inc();
  first.observations.counter({ name: 'mails.sent', description: 'Mails.' }).increment(2);
  await first.get('/actuator/metrics');
  expect([await first.scrape('sold'), await first.scrape('mails')]).toEqual([
    ['sold_total{stage="one"} 1'],
    ['mails_sent_total{stage="one"} 2'],
  ]);
  expect([await second.scrape('sold'), await second.scrape('mails')]).toEqual([['sold_total 0'], []]);
  expect((await second.scrape('')).join()).not.toContain('stage=');
  expect(register.getMetricsAsArray()).toEqual([]);
});

test('a timer has the buckets that the settings ask for, and a maximum that expires', async () => {
  const { observations, scrape } = await start({
    'management.metrics.distribution.percentiles-histogram.all': false,
    'management.metrics.distribution.slo.jobs': '100ms,2s',
  });
  const jobs = observations.operation({ name: 'jobs.run', description: 'Jobs.' });
  const [clock, date] = [jest.spyOn(performance, 'now'), jest.spyOn(Date, 'now').mockReturnValue(0)];
  for (const milliseconds of [100, 150, 3750]) {
    clock.mockReturnValueOnce(0).mockReturnValueOnce(milliseconds);
    jobs.observe({}, () => {});
  }
  clock.mockRestore();
  date.mockReturnValue(61_000);
  const lines = await scrape('jobs');
  date.mockReturnValue(122_000);
  expect(await scrape('jobs')).toEqual(lines);
  date.mockRestore();
  expect(lines).toEqual([
    'jobs_run_seconds_bucket{error="none",le="0.1"} 1',
    'jobs_run_seconds_bucket{error="none",le="2"} 2',
    'jobs_run_seconds_bucket{error="none",le="+Inf"} 3',
    'jobs_run_seconds_count{error="none"} 3',
    'jobs_run_seconds_sum{error="none"} 4',
    'jobs_run_seconds_max{error="none"} 3.75',
  ]);
  expect(await scrape('jobs_run_seconds_max')).toEqual(['jobs_run_seconds_max{error="none"} 0']);
});

test('a label with endless values is cut off, with one warning, and no run is lost', async () => {
  const { observations, scrape, log } = await start({
    'management.metrics.distribution.percentiles-histogram.all': false,
  });
  const lookups = observations.operation({ name: 'lookups', description: 'Lookups.', labelNames: ['id'] });
  for (let id = 0; id < 2005; id++) lookups.observe({ labels: { id: String(id) } }, () => {});
  const counts = await scrape('lookups_seconds_count');
  expect([counts.length, counts.at(-1)]).toEqual([2001, 'lookups_seconds_count{id="OTHER",error="OTHER"} 5']);
  expect(log.filter(({ level }) => level === 'warn')).toHaveLength(1);
});

test('a gauge that throws spoils only itself, and one that is removed disappears', async () => {
  const { observations, scrape, log } = await start();
  const gauge = (name: string, read: () => number) =>
    observations.gauge({ name: 'queue.size', description: 'Size.', labels: { 'queue.name': name } }, read);
  gauge('a"b', () => 1);
  gauge('gone', () => 2)();
  gauge('broken', () => JSON.parse('{'));
  await scrape('');
  expect(await scrape('queue')).toEqual(['queue_size{queue_name="a\\"b"} 1', 'queue_size{queue_name="broken"} Nan']);
  expect(log.filter(({ level }) => level === 'error')).toHaveLength(1);
});

test('metrics are switched off by the start of their names', async () => {
  const { observations, get } = await start({
    'management.metrics.enable.all': false,
    'management.metrics.enable.application.ready': true,
  });
  expect(observations.operation({ name: 'jobs', description: 'Jobs.' }).isEnabled).toBe(false);
  expect((await get('/actuator/metrics')).body.names).toEqual(['application.ready.time', 'sold_total']);
});

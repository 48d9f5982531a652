import { projectWith } from '../../../test/support/data.js';
import { createProject } from '../../../test/support/project.js';
import { freePort, startPostgres, startRedis } from '../../../test/support/servers.js';
import { LOOPBACK } from '../../../test/support/web.js';
import { listen, startCollector } from './support.js';

const [TRACE_ID, PARENT_ID] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];

const MAIN = `
  import { Observed } from '@vernal/autoconfigure';
  import { Application, bootstrap, Logger } from '@vernal/boot';
  import { Transactions } from '@vernal/starter-postgres';
  import { RedisClient } from '@vernal/starter-redis';
  import { Controller, Post } from '@vernal/starter-rest';

  @Controller('/orders')
  export class Orders {
    constructor(private db: Transactions, private redis: RedisClient, private logger: Logger) {}

    @Post('/:id') @Observed()
    async place() {
      await this.db.run(() => this.db.query("SELECT 'private', $1::int", [1]));
      await this.redis.incr('orders');
      await (await fetch(process.env.PAYMENTS)).text();
      this.logger.info('Placed');
    }
  }

  @Application({ scan: false, imports: [Orders] }) class Shop {}
  void bootstrap(Shop).then((context) => console.log('port', context.environment.getProperty('local.server.port')));`;

describe('a service', () => {
  let servers: Record<string, string>;
  beforeAll(async () => {
    const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
    servers = {
      DATABASE_URL: postgres.url,
      REDIS_URL: redis.url,
      PAYMENTS: await listen((_, response) => response.end()),
    };
  });

  test.each([
    ['commonjs', 'express'],
    ['module', 'fastify'],
  ] as const)('as %s on %s exports one connected trace from request to query', async (format, stack) => {
    const collector = await startCollector();
    const starters = [stack, 'rest', 'postgres', 'redis', 'opentelemetry'].map((name) => [
      `@vernal/starter-${name}`,
      '*',
    ]);
    const project = createProject(
      { 'src/main.ts': MAIN },
      { format, manifest: { dependencies: Object.fromEntries(starters) } },
    );
    const service = project.start({
      env: { ...LOOPBACK, ...servers, ...collector.env, VERNAL_TRACING_FLUSHTIMEOUT: '20s' },
    });
    const [, port] = await service.waitFor(/^port (\d+)/m);

    const headers = { traceparent: `00-${TRACE_ID}-${PARENT_ID}-01`, 'content-type': 'application/json' };
    const response = await fetch(`http://127.0.0.1:${port}/orders/7`, { method: 'POST', headers, body: '{}' });
    expect(response.status).toBe(204);
    service.child.kill('SIGTERM');
    const { stdout, stderr } = await service.exited;

    const spans = collector.spans().filter(({ traceId }) => traceId === TRACE_ID);
    const treeOf = (id: string) =>
      Object.fromEntries(
        spans.filter((span) => span.parentSpanId === id).map((span) => [span.name, treeOf(span.spanId)]),
      );
    expect(treeOf(PARENT_ID)).toEqual({
      'POST /orders/:id': { 'Orders.place': { transaction: { BEGIN: {}, SELECT: {}, COMMIT: {} }, INCR: {}, GET: {} } },
    });
    expect(spans.find(({ name }) => name === 'SELECT').attributes['db.query.text']).toBe('SELECT ?, $1::int');
    expect(spans.at(-1)).toMatchObject({
      kind: 2,
      attributes: { 'http.route': '/orders/:id', 'http.response.status_code': 204 },
    });
    expect(stdout.split('\n').find((line) => line.includes('Placed'))).toContain(TRACE_ID);
    expect(stderr).toBe('');
  });
});

test.each(['hangs', 'is down'])('a process ends by itself although its collector %s', async (state) => {
  const url = state === 'hangs' ? await listen(() => {}) : `http://127.0.0.1:${await freePort()}`;
  const main = `
    import { Observed } from '@vernal/autoconfigure';
    import { Application, bootstrap, Runner } from '@vernal/boot';
    @Application() @Runner() class Job {
      @Observed() step() {}
      run() { for (let count = 0; count < 600; count++) this.step(); }
    }
    await (await bootstrap(Job)).close();`;
  // The export would outlast the test, if anything waited for it.
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: url,
    OTEL_EXPORTER_OTLP_TIMEOUT: '600000',
    VERNAL_TRACING_FLUSHTIMEOUT: '100ms',
  };
  const { code, stdout, stderr } = await projectWith(['opentelemetry'], { 'src/main.ts': main }).run({ env });

  expect(code).toBe(0);
  expect(stdout + stderr).toContain(`Spans for ${url}/v1/traces are being lost`);
});

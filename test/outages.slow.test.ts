import { eventually, projectWith } from './support/data.js';
import { startProxy } from './support/proxy.js';
import { freePort, startPostgres, startRedis, type TestServer } from './support/servers.js';

const project = projectWith(['fastify', 'postgres', 'redis'], {
  'application.yml': `
    server.address: 127.0.0.1
    logging.level.root: trace
    vernal.data.redis.timeout: 1s
    management.endpoint.health: { show-details: always, timeout: 1s }`,
  'src/routes.ts': `
    import { Routes } from '@vernal/starter-fastify';
    import { Transactions } from '@vernal/starter-postgres';
    import { RedisClient } from '@vernal/starter-redis';
    @Routes() export class DataRoutes {
      constructor(private readonly db: Transactions, private readonly redis: RedisClient) {}
      register(app) {
        app.get('/db', () => this.db.run(() => this.db.query('SELECT 1')).then(() => 'ok'));
        app.get('/redis', () => this.redis.ping());
        app.get('/db/stuck', () => this.db.run(() => (console.log('stuck'), this.db.query('SELECT pg_sleep(50)'))));
        app.get('/redis/stuck', () => (console.log('stuck'), this.redis.blPop('empty', 0)));
      }
    }`,
});

const servers = {} as Record<'db' | 'redis', TestServer>;
beforeAll(async () => {
  [servers.db, servers.redis] = await Promise.all([startPostgres(), startRedis()]);
});
beforeEach(() => Promise.all([servers.db.start(), servers.redis.start()]));

async function serve(urls: { db?: string; redis?: string } = {}) {
  const port = await freePort();
  const env = { DATABASE_URL: urls.db ?? servers.db.url, REDIS_URL: urls.redis ?? servers.redis.url };
  const app = project.start({ args: [`--server.port=${port}`, '--debug'], env });
  const bodies: string[] = [];

  const statusOf = async (path: string) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`);
    bodies.push(await response.text());
    return response.status;
  };
  const until = (path: string, status: number) => eventually(async () => expect(await statusOf(path)).toBe(status));
  const stopsCleanly = async () => {
    app.child.kill('SIGTERM');
    const { code, stdout, stderr } = await app.exited;
    for (const { password } of Object.values(servers)) expect(stdout + stderr + bodies.join()).not.toContain(password);
    expect(code).toBe(0);
  };

  await until('/actuator/health', 200);
  return { statusOf, until, stopsCleanly, waitFor: app.waitFor };
}

describe.each(['db', 'redis'] as const)('when %s', (name) => {
  test('stops, the service is DOWN but live, and recovers', async () => {
    const { statusOf, until, stopsCleanly, waitFor } = await serve();
    const underWay = statusOf(`/${name}/stuck`);
    await waitFor(/^stuck$/m);

    await servers[name].stop();
    expect(await underWay).toBe(500);
    expect(await statusOf('/actuator/health')).toBe(503);
    expect(await statusOf(`/actuator/health/${name}`)).toBe(503);
    expect(await statusOf('/actuator/health/liveness')).toBe(200);
    expect(await statusOf(`/${name}`)).toBe(500);

    await servers[name].start();
    await until('/actuator/health', 200);
    await until(`/${name}`, 200);
    await stopsCleanly();
  });

  test('hangs, the service is DOWN but live, and recovers', async () => {
    const proxy = await startProxy(servers[name]);
    const { statusOf, until, stopsCleanly } = await serve({ [name]: proxy.url });

    proxy.freeze();
    expect(await statusOf('/actuator/health')).toBe(503);
    expect(await statusOf('/actuator/health/liveness')).toBe(200);

    proxy.thaw();
    await until('/actuator/health', 200);
    await stopsCleanly();
  });

  test('is down, the service still stops cleanly', async () => {
    const { until, stopsCleanly } = await serve();

    await servers[name].stop();
    await until('/actuator/health', 503);

    await stopsCleanly();
  });

  test('hangs, the service still stops cleanly', async () => {
    const proxy = await startProxy(servers[name]);
    const { until, stopsCleanly } = await serve({ [name]: proxy.url });

    proxy.freeze();
    await until('/actuator/health', 503);

    await stopsCleanly();
  });
});

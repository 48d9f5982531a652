import { HealthChecker } from '@vernal/autoconfigure';
import { RedisAutoConfiguration, RedisClient, RedisClientCustomizer } from '@vernal/starter-redis';
import { ConnectionTimeoutError, createClient, RedisClient as DriverClient } from 'redis';
import { beanOf, eventually, startWith } from '../../../test/support/data.js';
import { startProxy } from '../../../test/support/proxy.js';
import { startRedis, type TestServer } from '../../../test/support/servers.js';

let server: TestServer;
beforeAll(async () => {
  server = await startRedis();
});
beforeEach(() => server.start());

const start = (settings = {}) => startWith([RedisAutoConfiguration], { REDIS_URL: server.url, ...settings });

test("gives the driver's own client, connected as a Spring Boot service's settings say", async () => {
  const context = await startWith([RedisAutoConfiguration], {
    'spring.data.redis.host': server.host,
    'spring.data.redis.port': server.port,
    'spring.data.redis.password': server.password,
    'spring.data.redis.database': 3,
    'spring.data.redis.client-name': 'till',
  });
  const client = context.getBean(RedisClient);

  expect(client).toBeInstanceOf(DriverClient);
  expect(await client.clientInfo()).toMatchObject({ db: 3, name: 'till' });
});

test('lets a customizer change the options', async () => {
  const customizer = beanOf(RedisClientCustomizer, () => ({ customize: (options) => void (options.name = 'custom') }));
  const context = await startWith([RedisAutoConfiguration, customizer], { REDIS_URL: server.url });

  expect(await context.getBean(RedisClient).clientGetName()).toBe('custom');
});

test("yields to the application's client, and reports its health", async () => {
  const own = (await createClient({ url: server.url }).connect()) as RedisClient;
  const context = await startWith([RedisAutoConfiguration, beanOf(RedisClient, () => own)], { REDIS_URL: 'nonsense' });

  expect(context.getBean(RedisClient)).toBe(own);
  expect(await context.getBean(HealthChecker).checkComponent('redis')).toEqual({ status: 'UP' });
});

test('reconnects after an outage, and sends what was asked meanwhile', async () => {
  const context = await start({ 'vernal.data.redis.timeout': '50s' });
  const [client, health] = [context.getBean(RedisClient), context.getBean(HealthChecker)];

  await server.stop();
  await eventually(() => expect(client.isReady).toBe(false));
  expect((await health.check()).status).toBe('DOWN');
  const queued = client.set('asked', 'meanwhile');
  await server.start();

  expect(await queued).toBe('OK');
  await eventually(async () => expect((await health.check()).status).toBe('UP'));
});

test('times a command out on a server that hangs, and recovers', async () => {
  const proxy = await startProxy(server);
  const context = await start({ REDIS_URL: proxy.url, 'vernal.data.redis.timeout': '300ms' });
  const [client, health] = [context.getBean(RedisClient), context.getBean(HealthChecker)];

  proxy.freeze();
  await expect(client.echo('first')).rejects.toThrow(/time/i);
  expect((await health.check()).status).toBe('DOWN');

  proxy.thaw();
  await eventually(async () => expect(await client.echo('second')).toBe('second'));
});

test('takes the only word before the @ for the password, unless a password is set too', async () => {
  const address = `${server.host}:${server.port}`;
  const alone = await start({ REDIS_URL: `redis://${encodeURIComponent(server.password)}@${address}` });
  const user = await start({ REDIS_URL: `redis://default@${address}`, 'vernal.data.redis.password': server.password });

  expect([await alone.getBean(RedisClient).ping(), await user.getBean(RedisClient).ping()]).toEqual(['PONG', 'PONG']);
});

test('gives up a reconnection whose login gets no answer and tries again, on a duplicate too', async () => {
  const proxy = await startProxy(server);
  const context = await start({ REDIS_URL: proxy.url, 'vernal.data.redis.connect-timeout': '500ms' });
  const client = context.getBean(RedisClient);
  const clients = [
    client,
    await client
      .duplicate()
      .on('error', () => {})
      .connect(),
  ];
  const timeouts = clients.map(
    (each) =>
      new Promise((resolve) => {
        each.on('error', (error) => error instanceof ConnectionTimeoutError && resolve(error));
      }),
  );

  proxy.freeze();
  proxy.disconnect();
  await Promise.all(timeouts);
  proxy.thaw();

  for (const each of clients) await eventually(async () => expect(await each.ping()).toBe('PONG'));
  clients[1]!.destroy();
});

test('does not take a blocked event loop for a server that is down', async () => {
  const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
  const blocker = beanOf(RedisClientCustomizer, () => ({ customize: () => void setImmediate(block) }));
  const settings = { REDIS_URL: server.url, 'vernal.data.redis.connect-timeout': '1s' };

  const context = await startWith([RedisAutoConfiguration, blocker], settings);

  expect(await context.getBean(RedisClient).ping()).toBe('PONG');
});

describe('closing', () => {
  test('waits for a frozen server no longer than the grace period', async () => {
    const proxy = await startProxy(server);
    const context = await start({
      REDIS_URL: proxy.url,
      'vernal.data.redis.timeout': '10m',
      'vernal.lifecycle.timeout-per-shutdown-phase': '10m',
      'vernal.lifecycle.grace-period': '100ms',
    });
    proxy.freeze();
    const unanswered = expect(context.getBean(RedisClient).ping()).rejects.toThrow('Disconnects client');

    await context.close();

    await unanswered;
    expect(context.shutdownProblems).toEqual([]);
  });

  test('lets commands under way finish', async () => {
    const context = await start({ 'vernal.data.redis.timeout': '50s' });
    const client = context.getBean(RedisClient);
    const underWay = client.blPop('empty', 0.3);

    await context.close();

    expect(await underWay).toBeNull();
    expect(client.isOpen).toBe(false);
  });

  test('cuts off a command that would block for ever', async () => {
    const context = await start({ 'vernal.data.redis.timeout': '200ms' });
    const blocked = expect(context.getBean(RedisClient).blPop('empty', 0)).rejects.toThrow('Disconnects client');

    await context.close();

    await blocked;
  });

  test('stops reconnecting while the server is down', async () => {
    const context = await start();
    const client = context.getBean(RedisClient);
    await server.stop();

    await context.close();

    expect(client.isOpen).toBe(false);
  });
});

import { RedisAutoConfiguration, RedisClient } from '@vernal/starter-redis';
import { eventually } from '../../../test/support/data.js';
import { startProxy } from '../../../test/support/proxy.js';
import { startRedis, type TestServer } from '../../../test/support/servers.js';
import { startCatalog } from './support.js';

let server: TestServer;
let prefix: string;
let tests = 0;
beforeAll(async () => {
  server = await startRedis();
});
beforeEach(() => {
  prefix = `test${++tests}:`;
  return server.start();
});

async function startReplica(settings = {}) {
  const replica = await startCatalog([RedisAutoConfiguration], {
    REDIS_URL: server.url,
    'spring.cache.type': 'redis',
    'spring.cache.redis.key-prefix': prefix,
    'vernal.cache.store-timeout': '30s',
    ...settings,
  });
  return { ...replica, redis: replica.context.getBean(RedisClient) };
}

test('replicas share entries, puts and evictions', async () => {
  const [one, two] = [await startReplica(), await startReplica()];
  const value = { at: new Date(1), stock: new Map([['a', 1n]]) };
  one.catalog.source.mockReturnValue(value);
  await Promise.all([one.catalog.find(1), one.catalog.find(1), one.catalog.find('1'), one.catalog.find(3)]);

  expect(await two.catalog.find(1)).toEqual(value);
  expect([one.catalog.source.mock.calls.length, two.catalog.source.mock.calls.length]).toEqual([3, 0]);
  await one.catalog.save(1, 'put');
  await one.catalog.remove('1');
  expect([await two.catalog.find(1), await two.catalog.find('1')]).toEqual(['put', ['1']]);
  await one.catalog.removeAll();
  expect(await two.catalog.find(3)).toEqual([3]);
});

test.each(['remove', 'removeAll'] as const)("%s overtakes another replica's load", async (evict) => {
  const [one, two] = [await startReplica(), await startReplica()];
  const load = one.catalog.holdNextLoad();
  const early = one.catalog.find(1);
  await load.started;
  await two.catalog[evict](1);

  expect(await one.catalog.find(1)).toEqual([1]);
  load.finish('old');
  expect([await early, await two.catalog.find(1)]).toEqual(['old', [1]]);
});

test('an argument that the caller changes while Redis is asked spoils no entry', async () => {
  const { catalog } = await startReplica();
  const filter = { page: 1 };
  const calls = [catalog.find(filter), catalog.save(filter, 'for page 2')];
  filter.page = 2;
  await Promise.all(calls);

  expect(await catalog.find({ page: 1 })).toEqual([{ page: 1 }]);
});

test('keys and entries have a fixed format, and expire', async () => {
  const { catalog, cache, redis } = await startReplica({ 'spring.cache.redis.time-to-live': '10m' });
  await catalog.find({ b: 1n, a: 'x' }, new Date(7));
  await cache.put('a', null, { ttl: '2d' });
  const [generation, loaded, put] = ['', ':[{"a":"x","b":1n},Date(7)]', ':"a"'].map(
    (it) => `${prefix}v1:products${it}`,
  );

  expect((await redis.keys(`${prefix}*`)).sort()).toEqual([generation, put, loaded]);
  expect(await redis.hGet(loaded, 'value')).toBe(
    'v1 "catalog.find(...)"\n["array",{"b":["bigint","1"],"a":"x"},["date","7"]]',
  );
  expect(Math.ceil((await redis.ttl(loaded)) / 60)).toBe(10);
  expect(Math.ceil((await redis.ttl(put)) / 3600)).toBe(48);
});

test('an entry that cannot be read is a miss, and is replaced', async () => {
  const { catalog, redis, logs } = await startReplica();
  const key = `${prefix}v1:products:1`;
  const texts = ['', 'v2 null\n1', 'v1 null\n{', 'v1 null\n["instance",{},"Gone"]', 'v1 null\n["ref",3]'];
  const damages = [
    ...texts.map((text) => () => redis.hSet(key, 'value', text)),
    () => redis.set(key, 'a string'),
    () => redis.multi().del(`${prefix}v1:products`).lPush(`${prefix}v1:products`, 'a list').exec(),
  ];
  await catalog.find(1);

  for (const damage of damages) {
    await damage();
    expect([await catalog.find(1), await catalog.find(1)]).toEqual([[1], [1]]);
  }
  expect(catalog.source).toHaveBeenCalledTimes(damages.length + 1);
  expect(logs).toEqual([]);
});

test('methods run while Redis is down, and are cached again afterwards', async () => {
  const { catalog, cache, redis, logs } = await startReplica();
  await server.stop();
  await eventually(() => expect(redis.isReady).toBe(false));

  expect(await Promise.all([catalog.find(1), catalog.find(1)])).toEqual([[1], [1]]);
  expect(await catalog.find(1)).toEqual([1]);
  expect(catalog.source).toHaveBeenCalledTimes(2);
  expect(logs.filter((line) => line.includes('without their caches'))).toHaveLength(1);
  await server.start();
  await eventually(async () => expect([await catalog.find(1), await cache.get(1)]).toEqual([[1], [1]]));
});

test('an eviction that Redis refuses is reported, never read past, and made up for', async () => {
  const [one, two] = [await startReplica(), await startReplica()];
  await one.catalog.save(1, 'old');
  await one.redis.aclSetUser('default', '-unlink');
  await two.catalog.remove(1);

  expect(await two.catalog.find(1)).toEqual([1]);
  expect(two.logs).toContainEqual(expect.stringMatching(/^error: An eviction from the cache "products" did not reach/));
  await one.redis.aclSetUser('default', '+unlink');
  await eventually(async () => expect(await one.cache.get(1)).toBeUndefined());
});

test('a replica that reconnects trusts no older entry, since another may have stopped with a lost eviction', async () => {
  const proxy = await startProxy(server);
  const { catalog, redis } = await startReplica({ REDIS_URL: proxy.url });
  await catalog.save(1, 'old');
  const reconnected = new Promise((resolve) => redis.once('ready', resolve));
  proxy.disconnect();
  await reconnected;

  expect(await catalog.find(1)).toEqual([1]);
});

test('a Redis that hangs delays one call, and the stop names the caches that may be outdated', async () => {
  const proxy = await startProxy(server);
  const settings = { 'vernal.cache.store-timeout': '50ms', 'vernal.lifecycle.grace-period': '50ms' };
  const { catalog, context, logs } = await startReplica({ REDIS_URL: proxy.url, ...settings });
  proxy.freeze();

  expect(await catalog.find(1)).toEqual([1]);
  const nextTurn = new Promise((resolve) => setImmediate(resolve, 'waited'));
  expect(await Promise.race([catalog.find(2), nextTurn])).toEqual([2]);
  await catalog.remove(1);
  await context.close();
  expect(logs).toContainEqual(expect.stringContaining('may still hold outdated entries of these caches: products'));
});

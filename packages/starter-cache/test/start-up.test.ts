import { InvalidAnnotationError, InvalidPropertyError, Service } from '@vernal/boot';
import { Cacheable, CacheAutoConfiguration, CacheEvict, CacheStore } from '@vernal/starter-cache';
import { beanOf, failureOf, projectWith, startWith } from '../../../test/support/data.js';
import { MapStore, startCatalog } from './support.js';

function serviceWith(decorator: MethodDecorator) {
  @Service()
  class Shop {
    @decorator
    find(_id: number, _locale: string): number {
      return 1;
    }
  }
  return Shop;
}

test.each([
  [Cacheable(''), {}, 'needs a name'],
  [Cacheable({ ttl: 1 } as never), {}, 'needs a name'],
  [Cacheable as never, {}, 'needs a name'],
  [Cacheable('a', { ttl: -1 }), {}, 'ttl must be a duration above 0'],
  [Cacheable('a', { ttl: '${ttl}' }), { ttl: 'soon' }, 'which gives "soon"'],
  [Cacheable('a', { tll: 1 } as never), {}, 'no option "tll"'],
  [Cacheable('a', 60 as never), {}, 'second argument is an object'],
  [Cacheable('a', { key: '#id' as never }), {}, '"key" must be a function'],
  [Cacheable('a', { unless: (async () => false) as never }), {}, '"unless" must be a sync function'],
  [CacheEvict('a', { key: () => 1, allEntries: true }), {}, 'both a key and allEntries'],
  [Cacheable('a'), { 'spring.cache.cache-names': 'b,c' }, 'which lists b, c'],
])('refuses a wrong decorator, with its position (%#)', async (decorator, settings, message) => {
  const start = startWith([CacheAutoConfiguration, serviceWith(decorator)], settings);
  const error = await failureOf(start, InvalidAnnotationError);

  expect(error.message).toContain(message);
  expect(error.bean).toMatchObject({ label: 'Shop.find', position: { file: __filename } });
});

test('refuses a sync method with a store that is not in memory', async () => {
  const start = startCatalog([serviceWith(Cacheable('a')), beanOf(CacheStore, () => new MapStore())]);

  expect((await failureOf(start, InvalidAnnotationError)).message).toContain('Declare find() as async');
});

test('refuses a decorator where the starter is not applied', async () => {
  const error = await failureOf(startWith([serviceWith(Cacheable('a'))]), InvalidAnnotationError);

  expect(error.message).toContain('No bean intercepts it');
});

test.each([
  ['vernal.cache.type', 'redis', 'no single Redis client'],
  ['vernal.cache.type', 'hazelcast', 'memory'],
  ['vernal.cache.max-entries', '0', 'max-entries'],
  ['vernal.cache.caches.a.time-to-live', '-1s', 'a duration above 0'],
])('refuses %s=%s', async (key, value, message) => {
  await expect(startCatalog([], { [key]: value })).rejects.toThrow(message);
  if (value === 'redis') await failureOf(startCatalog([], { [key]: value }), InvalidPropertyError);
});

test('warns of an eviction that would miss its entry', async () => {
  @Service()
  class Users {
    @Cacheable('users') find(_id: number): void {}
    @CacheEvict('users') rename(_id: number, _name: string): void {}
    @CacheEvict('User') remove(_id: number): void {}
    @CacheEvict('users') touch(_id: number): void {}
    @CacheEvict('sessions') signOut(_id: number): void {}
  }
  const { context } = await startCatalog([Users]);

  expect(context.warnings.all.map(({ code, label }) => `${code} ${label}`)).toEqual([
    'CACHE_MISMATCH Users.rename',
    'CACHE_MISMATCH Users.remove',
  ]);
});

test('runs every call with spring.cache.type=none', async () => {
  const { catalog, cache } = await startCatalog([], { 'spring.cache.type': 'none' });
  await catalog.save(1, 'put');

  expect([await catalog.find(1), await catalog.find(1), await cache.get(1)]).toEqual([[1], [1], undefined]);
  expect(catalog.source).toHaveBeenCalledTimes(2);
});

test('works once installed, loads its library at the first call, and stays small under a million keys', async () => {
  const main = `
    import { createRequire } from 'node:module';
    import { setFlagsFromString } from 'node:v8';
    import { runInNewContext } from 'node:vm';
    import { Application, bootstrap } from '@vernal/boot';
    import { Cacheable } from '@vernal/starter-cache';
    @Application() class Shop {
      @Cacheable('squares') square(n: number): number { if (n % 20 === 0) throw RangeError; return n * n; }
    }
    const shop = (await bootstrap(Shop, { banner: false })).getBean(Shop);
    const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((it) => it.includes('lru-cache'));
    setFlagsFromString('--expose-gc');
    const heap = () => (runInNewContext('gc')(), process.memoryUsage().heapUsed);
    const [wasLoaded, before] = [isLoaded(), heap()];
    for (let n = 0; n < 1e6; n++) try { shop.square(n); } catch {}
    console.log('result', wasLoaded, isLoaded(), heap() - before < 10e6, shop.square(3));`;
  const { stdout } = await projectWith(['cache'], { 'src/main.ts': main }).run();

  expect(stdout).toContain('result false true true 9');
});

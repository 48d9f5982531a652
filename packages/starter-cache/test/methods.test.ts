import { once } from 'node:events';
import { Readable } from 'node:stream';
import { type ObservationHandler, Observations } from '@vernal/autoconfigure';
import { TransactionManager } from '@vernal/autoconfigure/data';
import { Service } from '@vernal/boot';
import { Cacheable, CacheAutoConfiguration, CacheEvict, CacheKeyError, CachePut } from '@vernal/starter-cache';
import fc from 'fast-check';
import { beanOf, startWith } from '../../../test/support/data.js';
import { Catalog, gate, startCatalog } from './support.js';

describe('@Cacheable', () => {
  test.each([null, undefined, 0, '', false, NaN])('caches %p', async (value) => {
    const { catalog } = await startCatalog();
    catalog.source.mockReturnValue(value);

    expect([await catalog.find(1), await catalog.find(1)]).toEqual([value, value]);
    expect(catalog.source).toHaveBeenCalledTimes(1);
  });

  test('shares a load and its error between concurrent calls, and does not cache the error', async () => {
    const { catalog, cache } = await startCatalog();
    const load = catalog.holdNextLoad();
    const calls = Promise.allSettled([catalog.find(1), catalog.find(1)]);
    const reason = new Error('down');
    load.fail(reason);

    expect(await calls).toEqual(Array(2).fill({ status: 'rejected', reason }));
    expect(await Promise.all([catalog.find(1), catalog.find(1)])).toEqual([[1], [1]]);
    await catalog.find(1);
    expect(catalog.source).toHaveBeenCalledTimes(2);
    expect(cache.statistics).toEqual({ hits: 1, misses: 4, puts: 1, evictions: 0, size: 1 });
  });

  test('keeps a sync method sync, and a promise a promise, where no type tells which it is', async () => {
    @Service()
    class Prices {
      loads = 0;
      @Cacheable('prices', { key: (id) => id }) now(id: number) {
        return (this.loads++, id * 2);
      }
      @Cacheable('prices', { key: (id) => id }) later(id: number) {
        return (this.loads++, Promise.resolve(id * 2));
      }
      @CachePut('prices') set(id: number): number {
        return id * 3;
      }
      @CacheEvict('prices') drop(_id: number): string {
        return 'dropped';
      }
    }
    const prices = (await startCatalog([Prices])).context.getBean(Prices);

    expect([prices.now(1), prices.now(1)]).toEqual([2, 2]);
    await expect(prices.later(1)).resolves.toBe(2);
    await expect(prices.later(1)).resolves.toBe(2);
    expect([prices.loads, prices.set(1), prices.now(1), prices.drop(1), prices.now(1)]).toEqual([
      2,
      3,
      3,
      'dropped',
      2,
    ]);
  });

  test('obeys unless, and a ttl even while the event loop is busy', async () => {
    @Service()
    class Counter {
      count = 0;
      @Cacheable('counts', { ttl: '${ttl}', unless: (count: number) => count === 1 }) next(): number {
        return ++this.count;
      }
    }
    const counter = (await startCatalog([Counter], { ttl: '200ms' })).context.getBean(Counter);
    const started = performance.now();

    expect([counter.next(), counter.next()]).toEqual([1, 2]);
    while (counter.next() === 2 && performance.now() - started < 30_000) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
    expect(counter.count).toBe(3);
    expect(performance.now() - started).toBeGreaterThanOrEqual(200);
  });

  test("never gives one method another's result, and says that their keys collide", async () => {
    @Service()
    @Cacheable('items')
    class Items {
      price(id: number): string {
        return `price ${id}`;
      }
      stock(id: number): string {
        return `stock ${id}`;
      }
    }
    const { context, logs } = await startCatalog([Items]);
    const items = context.getBean(Items);

    expect([items.price(1), items.stock(1), items.price(1)]).toEqual(['price 1', 'stock 1', 'price 1']);
    expect(logs).toEqual([expect.stringContaining('Items.price and Items.stock use the same key')]);
  });

  test('is inherited, and shared with no other context', async () => {
    @Service()
    class Outlet extends Catalog {}
    const start = async () => (await startWith([CacheAutoConfiguration, Outlet])).getBean(Outlet);
    const [other, outlet] = [await start(), await start()];

    await other.find(1);
    await outlet.find(1);
    await outlet.find(1);
    expect(outlet.source).toHaveBeenCalledTimes(1);
  });

  test('starts another load for the callers of one that hangs or waits for itself', async () => {
    const { catalog, logs } = await startCatalog([], { 'vernal.cache.max-wait': '20ms' });
    catalog.source.mockImplementationOnce(() => Promise.resolve().then(() => catalog.find(1)));

    expect(await catalog.find(1)).toEqual([1]);
    expect(logs).toEqual([expect.stringContaining('Calls of Catalog.find waited 20 ms')]);
  });
});

describe('keys', () => {
  class Money {
    constructor(readonly amount: number) {}
  }

  test('differ for different values, and agree for equal ones', async () => {
    const { catalog } = await startCatalog();
    const calls = () => [
      ...[1, '1', 1n, true, 'true', null, 'null', '', '"1"', '\0true', '[]', [], [[]], [1, 2], ['1,2'], {}].map(
        (it) => [it],
      ),
      ...[{ amount: 1 }, new Money(1), { amount: undefined }, new Date(1), new Date(2), Buffer.from('1')].map((it) => [
        it,
      ]),
      ...[new Set([1]), new Map([[1, 1]]), /1/, new URL('a:1'), 'x'.repeat(999), 'x'.repeat(998)].map((it) => [it]),
      [],
      [1, 2],
      [undefined, 1],
    ];
    for (const [index, args] of calls().entries()) {
      catalog.source.mockReturnValue(index);
      await catalog.find(...args);
      expect(await catalog.find(...calls()[index])).toBe(index);
    }
    expect(catalog.source).toHaveBeenCalledTimes(calls().length);
  });

  test('ignore the order of fields and arguments that are left out', async () => {
    const { catalog } = await startCatalog();
    await catalog.find({ a: 1, b: new Set([1, 2]) });
    await catalog.find({ b: new Set([2, 1]), a: 1 }, undefined);

    expect(catalog.source).toHaveBeenCalledTimes(1);
  });

  test('never make a call get the result of other arguments', async () => {
    const { catalog } = await startCatalog();
    const value = fc.anything({
      maxDepth: 2,
      maxKeys: 2,
      values: [fc.constantFrom<unknown>(1, '1', ',', '"', 1n, null)],
    });
    const property = fc.asyncProperty(fc.array(value, { maxLength: 2 }), async (args) => {
      expect(await catalog.find(...args)).toEqual(args);
    });
    await fc.assert(property, { seed: 17, numRuns: 500 });
  });

  class Secret {
    #value = 1;
    reveal = () => this.#value;
  }
  const circular: Record<string, unknown> = {};
  circular.self = circular;

  test.each([
    [[1, { where: [() => 1] }], 'arguments[1].where[0] is a function'],
    [[Symbol('s')], 'arguments[0] is a symbol'],
    [[{ [Symbol('or')]: 1 }], 'symbol-keyed'],
    [[new Secret()], 'an instance of Secret, which has #private members'],
    [[Promise.resolve()], 'an instance of Promise, which has internal state'],
    [[new AbortController().signal], 'an instance of AbortSignal'],
    [[circular], 'arguments[0].self is a circular reference'],
  ])('cannot be made from everything (%#)', async (args, message) => {
    const { catalog } = await startCatalog();

    await expect(catalog.find(...args)).rejects.toThrow(CacheKeyError);
    await expect(catalog.find(...args)).rejects.toThrow(message);
    expect(catalog.source).not.toHaveBeenCalled();
  });

  test('are made before a method that evicts runs', async () => {
    const { catalog } = await startCatalog();
    const work = jest.fn();

    await expect(catalog.remove(undefined, work)).rejects.toThrow(
      'the key option of Catalog.remove returned undefined',
    );
    expect(work).not.toHaveBeenCalled();
  });
});

describe('puts and evictions', () => {
  test('replace an entry, remove one and remove all', async () => {
    const { catalog, cache } = await startCatalog();
    await Promise.all([catalog.save(1, 'one'), catalog.save(2, 'two'), catalog.save(3, 'three')]);
    await catalog.remove(2);
    await catalog.save(3, undefined);

    expect([await catalog.find(1), await catalog.find(2), await catalog.find(3)]).toEqual(['one', [2], [3]]);
    await catalog.removeAll();
    expect(cache.statistics.size).toBe(0);
  });

  test('happen after a failure only with beforeInvocation, and can be repeated', async () => {
    @Service()
    class Importer {
      @CacheEvict('products')
      @CacheEvict('lists', { beforeInvocation: true })
      run(_id: number): void {
        throw new Error('failed');
      }
    }
    const { context, cache, manager } = await startCatalog([Importer]);
    await Promise.all([cache.put(1, 'kept'), manager.getCache('lists').put(1, 'gone')]);

    expect(() => context.getBean(Importer).run(1)).toThrow('failed');
    expect([await cache.get(1), await manager.getCache('lists').get(1)]).toEqual(['kept', undefined]);
  });

  test('evict after a commit that got no answer', async () => {
    const error = new Error('Connection lost');
    const manager = { mayHaveCommitted: (thrown: unknown) => thrown === error } as TransactionManager;
    const { catalog, cache } = await startCatalog([beanOf(TransactionManager, () => manager)]);
    for (const id of [1, 2, 3]) await cache.put(id, 'old');

    await expect(catalog.save(1, Promise.reject(error))).rejects.toBe(error);
    await expect(catalog.remove(2, () => Promise.reject(error))).rejects.toBe(error);
    await expect(catalog.remove(3, () => Promise.reject(new Error('refused')))).rejects.toThrow('refused');
    expect([await cache.get(1), await cache.get(2), await cache.get(3)]).toEqual([undefined, undefined, 'old']);
  });

  test('overtake a load, whose callers still get its result', async () => {
    const { catalog } = await startCatalog();
    const load = catalog.holdNextLoad();
    const early = catalog.find(1);
    await catalog.remove(1);

    expect(await catalog.find(1)).toEqual([1]);
    load.finish('old');
    expect([await early, await catalog.find(1)]).toEqual(['old', [1]]);
  });

  test('leave no entry where two puts overlap', async () => {
    const { catalog, cache } = await startCatalog();
    const slow = gate<string>();
    const first = catalog.save(1, slow.promise);
    await catalog.save(1, 'second');
    slow.open('first');
    await first;

    expect(await cache.get(1)).toBeUndefined();
  });
});

test('reports its counts as meters', async () => {
  const meters = new Map<string, () => number>();
  const add: ObservationHandler['addGauge'] = ({ name, labels }, read) =>
    void meters.set([name, ...Object.values(labels!)].join(' '), read);
  const handler = { supports: () => false, start: () => undefined, addCounter: add, addGauge: add };
  const { catalog } = await startCatalog([beanOf(Observations, () => new Observations([handler]))]);
  for (const id of [1, 1, 1, 1, 2, 3]) await catalog.find(id);
  await catalog.remove(3);

  expect(Object.fromEntries([...meters].map(([name, read]) => [name, read()]))).toEqual({
    'cache.gets products hit': 3,
    'cache.gets products miss': 3,
    'cache.puts products': 3,
    'cache.evictions products': 1,
    'cache.errors products': 0,
    'cache.size products': 2,
  });
});

describe('CacheManager', () => {
  test("reads and writes the decorators' entries", async () => {
    const { catalog, cache, manager } = await startCatalog();
    await catalog.find(1, 'en');
    await cache.put(2, 'two');
    const load = jest.fn(async () => 'three');

    expect([await cache.get([1, 'en']), await catalog.find(2)]).toEqual([[1, 'en'], 'two']);
    expect(await Promise.all([cache.getOrLoad(3, load), cache.getOrLoad(3, load)])).toEqual(['three', 'three']);
    expect(load).toHaveBeenCalledTimes(1);
    await cache.evict([1, 'en']);
    expect([await cache.get([1, 'en']), manager.cacheNames]).toEqual([undefined, ['products']]);
    await manager.clearAll();
    expect(await cache.get(2)).toBeUndefined();
    await expect(cache.put(1, 1, { ttl: 'soon' })).rejects.toThrow('must be a duration above 0');
  });
});

describe('what belongs to one caller of a shared load', () => {
  @Service()
  class Reports {
    loads = 0;

    @Cacheable('reports', { key: () => 'all' })
    async read({ signal }: { signal?: AbortSignal }): Promise<number> {
      const number = ++this.loads;
      if (signal) await once(signal, 'abort');
      signal?.throwIfAborted();
      return number;
    }
  }

  test('a caller that gives up does not fail the others, which share a new load', async () => {
    const reports = (await startCatalog([Reports])).context.getBean(Reports);
    const leaving = new AbortController();
    const calls = Promise.allSettled([reports.read(leaving), reports.read({}), reports.read({})]);
    leaving.abort(new Error('left'));

    expect(await calls).toMatchObject([{ reason: { message: 'left' } }, { value: 2 }, { value: 2 }]);
  });

  test('each caller gets a stream of its own', async () => {
    const { catalog } = await startCatalog();
    catalog.source.mockImplementation(() => Readable.from(['a', 'b', 'c']));
    const read = async () => ((await catalog.find(1)) as Readable).toArray();

    expect((await Promise.all([read(), read(), read()])).map((chunks) => chunks.join(''))).toEqual([
      'abc',
      'abc',
      'abc',
    ]);
  });
});

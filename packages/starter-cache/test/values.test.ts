import { CacheStore } from '@vernal/starter-cache';
import fc from 'fast-check';
import { beanOf } from '../../../test/support/data.js';
import { MapStore, startCatalog } from './support.js';

class Product {
  constructor(readonly name: string) {}

  get title(): string {
    return this.name.toUpperCase();
  }
}

describe.each([
  ['in memory', () => []],
  ['as text', () => [beanOf(CacheStore, () => new MapStore())]],
])('a result that is kept %s', (_, imports) => {
  async function cached(value: unknown) {
    const { catalog, logs } = await startCatalog(imports());
    catalog.source.mockReturnValue(value);
    return { first: await catalog.find(1), hit: await catalog.find(1), catalog, logs };
  }

  test('keeps its types, classes and cycles', async () => {
    const value: Record<string, unknown> = {
      at: new Date(5),
      big: 2n ** 70n,
      map: new Map([[{ a: 1 }, new Set([undefined, -0, Infinity])]]),
      product: new Product('tea'),
      bytes: [Buffer.from('ab'), new Float64Array([1.5])],
      others: [/a/gi, new URL('https://example.com/a'), ['date', '1'], '\ud800', JSON.parse('{"__proto__":{"a":1}}')],
    };
    value.self = value;
    const { hit, catalog } = await cached(value);

    expect(hit).toStrictEqual(value);
    expect([hit.self === hit, hit.product.title, hit.others[4].a]).toEqual([true, 'TEA', undefined]);
    expect(catalog.source).toHaveBeenCalledTimes(1);
  });

  test('comes back equal, whatever data it is', async () => {
    const { cache } = await startCatalog(imports());
    const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true, withTypedArray: true };
    const property = fc.asyncProperty(fc.anything({ ...kinds, withNullPrototype: true }), async (value) => {
      await cache.put(1, [value]);
      expect(await cache.get(1)).toStrictEqual([value]);
    });
    await fc.assert(property, { seed: 17, numRuns: 200 });
  });

  test("cannot be changed by a caller, nor through the method's own object", async () => {
    const make = () => ({ list: [{ a: 1 }], at: new Date(1), map: new Map(), set: new Set(), bytes: Buffer.of(1) });
    const original = make();
    const { first, hit, catalog } = await cached(original);

    for (const result of [first, hit]) {
      expect(() => (result.list[0].a = 2)).toThrow('read only');
      expect(() => result.list.push(1)).toThrow('not extensible');
      expect(() => result.at.setFullYear(2000)).toThrow('read-only');
      expect(() => result.map.set(1, 1)).toThrow('read-only');
      expect(() => result.set.add(1)).toThrow('read-only');
      result.bytes[0] = 2;
    }
    original.list.push({ a: 3 });
    expect(await catalog.find(1)).toEqual(make());
  });

  test('is returned but not stored if a copy would lack something, with one warning', async () => {
    class Money {
      #cents = 5;
      currency = 'EUR';
      get cents() {
        return this.#cents;
      }
    }
    const { hit, catalog, logs } = await cached({ prices: [new Money()] });

    expect(hit.prices[0].cents).toBe(5);
    expect(catalog.source).toHaveBeenCalledTimes(2);
    expect(logs).toEqual([expect.stringMatching(/Catalog.find .* result.prices\[0\] is an instance of Money/)]);
    await catalog.save(2, 'old');
    await catalog.save(2, new Money());
    catalog.source.mockReturnValue('loaded');
    expect(await catalog.find(2)).toBe('loaded');
  });
});

test('memory keeps the most recently used entries of each cache', async () => {
  const settings = { 'vernal.cache.max-entries': 100, 'vernal.cache.caches.products.max-entries': 2 };
  const { cache, manager } = await startCatalog([], settings);
  for (const key of [1, 2, 1, 3]) await cache.getOrLoad(key, () => key);
  const other = manager.getCache('other');
  for (let key = 0; key < 1000; key++) await other.put(key, key);

  expect([await cache.get(1), await cache.get(2), await cache.get(3)]).toEqual([1, undefined, 3]);
  expect(other.statistics.size).toBe(100);
});

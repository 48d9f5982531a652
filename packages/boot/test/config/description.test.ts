import {
  boundClassesOf,
  ConfigurationProperties,
  describeProperties,
  Duration,
  integer,
  listOf,
  mapOf,
  oneOf,
  Property,
} from '@vernal/boot';
import { Matches, Max } from 'class-validator';
import { start } from './support.js';

class Till {
  @Matches(/^\w+$/i) name = 'front';
}

@ConfigurationProperties('shop', { strict: true })
class Shop {
  @Property({ rules: [Max(100)], description: 'Items on a page.' }) pageSize = 20;
  @Property(integer({ min: 1, max: 9 })) floors = 1;
  @Property(Duration) timeout = 5000;
  @Property(oneOf('a', 'b'), { required: true }) mode!: 'a' | 'b';
  site = new URL('https://me:hunter2@example.com/');
  stock = 5n;
  password = 'hunter2';
  @Property(listOf(Till)) tills: Till[] = [];
  @Property(mapOf(Till)) branches = {};
  back = Object.assign(new Till(), { name: 'back' });
  untyped?: unknown;
}

test('a description gives keys, types, defaults and rules', () => {
  const name = (key: string) => ({ key, rules: [{ name: 'matches', constraints: ['/^\\w+$/i', null] }] });

  expect(describeProperties(Shop)).toMatchObject({
    className: 'Shop',
    prefix: 'shop',
    strict: true,
    properties: [
      {
        key: 'shop.page-size',
        name: 'page-size',
        field: 'pageSize',
        type: { kind: 'scalar', name: 'number' },
        default: 20,
        description: 'Items on a page.',
        required: false,
        rules: [{ name: 'max', constraints: [100], each: false }],
      },
      { type: { name: 'integer', min: 1, max: 9 } },
      { type: { name: 'duration' }, default: 5000 },
      { type: { name: 'enum', values: ['a', 'b'] }, required: true },
      { type: { name: 'url' }, default: 'https://me:******@example.com/' },
      { type: { name: 'bigint' }, default: '5' },
      { default: '******' },
      { type: { kind: 'list', item: { kind: 'object', properties: [name('shop.tills[*].name')] } }, default: [] },
      { type: { kind: 'map', item: { kind: 'object', properties: [name('shop.branches.*.name')] } } },
      { type: { kind: 'object', properties: [{ key: 'shop.back.name', default: 'back' }] } },
      { type: { kind: 'unknown' } },
    ],
  });
});

test('a description is plain data', () => {
  const description = describeProperties(Shop);

  expect(JSON.parse(JSON.stringify(description))).toStrictEqual(description);
});

test('a class that contains itself is described once', () => {
  class Menu {}
  Property(listOf(Menu))(Menu.prototype, 'children');

  expect(describeProperties(Menu, 'menu').properties).toMatchObject([
    { key: 'menu.children', type: { item: { kind: 'unknown' } } },
  ]);
});

test("a context lists its bound classes, after boot's own", async () => {
  const context = await start({}, { beans: [Shop, Till], args: ['--shop.mode=a'] });

  const classes = boundClassesOf(context);

  expect(classes.map(({ prefix }) => prefix)).toEqual(['logging', 'vernal.main', 'vernal.lifecycle', 'shop']);
  expect(classes.at(-1)).toEqual({ type: Shop, prefix: 'shop', strict: true });
});

test('a key is explained with what it overrode, and masked', async () => {
  const files = { 'application.yml': 'db.url: pg://me:${db.password}@a/shop\ndb.password: hunter2' };
  const { environment } = await start(files, { env: { DB_URL: 'pg://b/shop' } });

  expect(environment.explain('db.url')).toMatchObject([
    { key: 'DB_URL', value: 'pg://b/shop', origin: { variable: 'DB_URL' }, overridden: false },
    { key: 'db.url', value: '******', origin: { file: 'application.yml', line: 1, column: 9 }, overridden: true },
  ]);
  expect(JSON.stringify(environment.explain('db'))).not.toContain('hunter2');
});

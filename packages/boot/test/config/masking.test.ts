import {
  ConfigurationProperties,
  describeBoundValues,
  Duration,
  listOf,
  mapOf,
  maskText,
  maskValue,
  Property,
} from '@vernal/boot';
import { start } from './support.js';

class Till {
  pin = 0;
}

@ConfigurationProperties('shop')
class Shop {
  name = 'default';
  password = '';
  note = '';
  @Property(URL) url!: URL;
  @Property(Duration) timeout = 0;
  @Property(listOf(String)) words: string[] = [];
  @Property(listOf(Till)) tills: Till[] = [];
  @Property(mapOf(String)) routes = {};
}

const yaml = [
  'shop.password: hunter2',
  'shop.note: use ${db.token}',
  'shop.url: pg://ann:hunter2@db/x',
  'shop.timeout: 1s',
  'shop.words: a,${db.token}',
  'shop.tills[0].pin: ${till.secret}',
  'shop.routes[/a.b]: x',
].join('\n');
const options = { env: { DB_TOKEN: 'hunter2', TILL_SECRET: '4711', SHOP_TIMEOUT: '2s' }, beans: [Shop] };

test('values and free text can be masked', () => {
  expect([maskValue('db.password', 'x'), maskValue('db.url', 'pg://a:b@c')]).toEqual(['******', 'pg://a:******@c']);
  expect(maskText('failed at pg://a:b@c')).toBe('failed at pg://a:******@c');
});

test('sources are listed with origins, and no secret', async () => {
  const sources = (await start({ 'application.yml': yaml }, options)).environment.explainSources();

  expect(sources.map(({ name }) => name)).toEqual([
    'systemEnvironment',
    'random',
    'application.yml',
    'defaultProperties',
  ]);
  expect(sources[2]!.properties[3]).toMatchObject({
    key: 'shop.timeout',
    value: '1s',
    origin: { line: 4 },
    overridden: true,
  });
  expect(JSON.stringify(sources)).not.toMatch(/hunter2|4711/);
});

test('bound values are listed with origins, and no secret', async () => {
  const context = await start({ 'application.yml': yaml }, options);
  const values = describeBoundValues(context.getBean(Shop), context.environment);

  expect(values.map(({ key, value, origin }) => [key, value, origin?.line ?? origin?.variable])).toEqual([
    ['shop.name', 'default', undefined],
    ['shop.password', '******', 1],
    ['shop.note', '******', 2],
    ['shop.url', 'pg://ann:******@db/x', 3],
    ['shop.timeout', 2000, 'SHOP_TIMEOUT'],
    ['shop.words[0]', '******', 5],
    ['shop.words[1]', '******', 5],
    ['shop.tills[0].pin', '******', 6],
    ['shop.routes[/a.b]', 'x', 7],
  ]);
  expect(values[7]!.path).toEqual(['tills', 0, 'pin']);
  expect(JSON.stringify(values)).not.toMatch(/hunter2|4711/);
});

import { ApplicationContext, ConfigurationProperties, listOf, Logger, mapOf, Property, type Class } from '@vernal/boot';
import { load, problemsOf, start } from './support.js';

class Till {
  float = 0;
}

@ConfigurationProperties('shop')
class Shop {
  pageSize = 20;
  @Property(listOf(Till)) tills: Till[] = [];
  @Property(mapOf(String)) levels = {};
}

async function warningsFor(properties: string, classes: Class[], options?: Parameters<typeof load>[1]) {
  const warnings: string[] = [];
  const logger = { isEnabled: () => false, debug() {}, warn: (message: string) => void warnings.push(message) };
  const environment = await load({ 'application.properties': properties, '.env': 'SHOP_DOTENV=1' }, options);
  const context = new ApplicationContext({ environment, getLogger: () => logger as unknown as Logger });
  context.register(...classes);
  await context.refresh();
  await context.close();
  return warnings;
}

test('a key that matches no field gets a warning with its line and the nearest name', async () => {
  const properties = 'shop.pgae-size=1\nshop.tills[0].flaot=1\nshop.page-size.max=1\nshop.colour=red\nother.key=1';

  expect(await warningsFor(properties, [Shop])).toEqual([
    'shop.pgae-size matches no field of Shop (application.properties:1:16). Did you mean shop.page-size?',
    'shop.colour matches no field of Shop (application.properties:4:13).',
    'shop.tills[0].flaot matches no field of Shop (application.properties:2:21). Did you mean shop.tills[0].float?',
    'shop.page-size.max matches no field of Shop (application.properties:3:20). Did you mean shop.page-size?',
  ]);
});

test('variables, other spellings, map entries and overridden lists get none', async () => {
  const properties =
    'shop.pageSize=1\nshop.levels.a=1\nshop.levels.a.b=2\nshop.tills[0].float=1\nshop.tills[1].float=1';

  expect(await warningsFor(properties, [Shop], { env: { SHOP_COLOUR: 'red', SHOP_TILLS_0_FLOAT: '5' } })).toEqual([]);
});

test("classes with overlapping prefixes know each other's keys, and a stray one is reported once", async () => {
  @ConfigurationProperties('shop')
  class Hours {
    opensAt = 9;
  }
  @ConfigurationProperties('shop.cafe')
  class Cafe {
    seats = 0;
  }
  const properties = 'shop.page-size=1\nshop.opens-at=8\nshop.cafe.seats=4\nshop.cafe.saets=4\nshop.opens-ta=8';

  expect(await warningsFor(properties, [Shop, Hours, Cafe])).toEqual([
    expect.stringMatching(/^shop.opens-ta [^]*Did you mean shop.opens-at\?$/),
    expect.stringMatching(/^shop.cafe.saets matches no field of Cafe[^]*Did you mean shop.cafe.seats\?$/),
  ]);
});

test('under strict it is an error', async () => {
  @ConfigurationProperties('vernal.shop', { strict: true })
  class Strict {
    pageSize = 20;
  }

  expect(await problemsOf(() => start({ 'application.yml': 'spring.shop.pagesze: 1' }, { beans: [Strict] }))).toEqual([
    'spring.shop.pagesze matches no field of Strict.\n     application.yml:1:22\n   Did you mean spring.shop.page-size?',
  ]);
});

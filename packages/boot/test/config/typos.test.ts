import { Component, ConfigurationProperties, listOf, mapOf, Profile, Property, Value } from '@vernal/boot';
import { start, warningsOf } from './support.js';

@ConfigurationProperties('shop')
class Shop {
  pageSize = 20;
  username = '';
  @Property(listOf(String)) tags: string[] = [];
  @Property(mapOf(String)) prices = {};
}

@Component()
class Mailer {
  @Value('${mail.timeout:5s}') timeout!: string;
  @Value('${shoq.page-size:1}') other!: string;
}

const beans = [Shop, Mailer];

describe('keys', () => {
  test.each<[Parameters<typeof warningsOf>, string]>([
    [[{ 'application.yml': 'shpo.page-size: 5' }], 'shop.page-size'],
    [[{ 'application.yml': 'shops.prices.tea: 5' }], 'shop.prices.tea'],
    [[{ 'application.yml': 'mail.timeot: 5s' }], 'mail.timeout'],
    [[{ 'application.yml': 'spring.profile.active: a' }], 'spring.profiles.active'],
    [[{ 'application.yml': 'loging.level.web: debug' }], 'logging.level.web'],
    [[{}, { args: ['--shop.page-sise=5'] }], '--shop.page-size'],
    [[{}, { args: ['--shop.page.size=5'] }], '--shop.page-size'],
    [[{}, { args: ['--vernal.profile.active=a'] }], '--vernal.profiles.active'],
    [[{}, { args: ['--debgu'] }], '--debug'],
    [[{}, { env: { SHOP_PAGE_SISE: '5' } }], 'SHOP_PAGE_SIZE'],
    [[{}, { env: { SHOP_USER_NAME: 'ann' } }], 'SHOP_USERNAME'],
    [[{}, { env: { APP_SHOP_TAG: 'a' }, envPrefix: 'app' }], 'APP_SHOP_TAGS'],
    [[{ '.env': 'SPRING_PROFILE_ACTIVE=a' }], 'SPRING_PROFILES_ACTIVE'],
  ])('%j gets the suggestion %s', async ([files, options], suggestion) => {
    const warnings = await warningsOf(files, { ...options, beans });

    expect(warnings).toHaveLength(1);
    expect(warnings[0]).toMatch(/^Nothing reads /);
    expect(warnings[0]).toContain(`Did you mean ${suggestion}?`);
  });

  test('keys that are read, overridden or unrelated get no warning', async () => {
    const yaml = 'shop.page-size: 1\nshoq.page-size: 2\nshopp.tags: a\nname: ${shopp.tags}\nship.page-size: 3';
    const env = { SHOP_PAGESIZE: '4', SHOP_TAGS_0: 'a', SHOP_PRICES_TEA: '1', SHOP_USERNAME2: 'b', SHOP_PORT: '1' };
    const args = ['--shop.page-size=5', '--shop.dry-run', '--verbose'];

    expect(await warningsOf({ 'application.yml': yaml }, { env, args, beans })).toEqual([]);
  });

  test.each(['page-size:5', 'pageSize=5\n  username=ann'])('the YAML group %j is reported', async (lines) => {
    expect(await warningsOf({ 'application.yml': `shop:\n  ${lines}` }, { beans })).toEqual([
      expect.stringMatching(/^shop is one text .*application.yml:2:3.* a space after the colon/),
    ]);
  });

  test('a key that only chooses files is reported inside a file', async () => {
    expect(await warningsOf({ 'application.yml': 'spring.config.name: other' })).toEqual([
      expect.stringMatching(/^spring.config.name has no effect in a file \(application.yml:1:21\)/),
    ]);
  });
});

describe('profiles', () => {
  const files = {
    'application.yml': 'a: 1\n---\nvernal.config.activate.on-profile: cloud',
    'application-prod.yml': '',
  };
  @Component()
  @Profile('local | prods')
  class Local {}

  const warningsFor = (profiles: string) =>
    warningsOf(files, { args: [`--vernal.profiles.active=${profiles}`], beans: [Local] });

  test.each([
    ['prdo', 'prod'],
    ['PROD', 'prod'],
    ['production', 'prod'],
    ['clod', 'cloud'],
    ['locla', 'local'],
  ])('%s gets the suggestion %s', async (profile, suggestion) => {
    expect(await warningsFor(profile)).toEqual([
      `No config file or bean uses the active profile ${profile} (command-line argument --vernal.profiles.active). Did you mean ${suggestion}?`,
    ]);
  });

  test.each(['prod', 'prods', 'cloud', 'other', 'prod2', 'prod,prdo'])('%s gets no warning', async (profiles) => {
    expect(await warningsFor(profiles)).toEqual([]);
  });
});

describe('files', () => {
  test.each([
    ['src/application.yml', 'application.yml'],
    ['src/main/resources/application-prod.properties', 'application-prod.properties'],
    ['aplication.yml', 'application.yml'],
    ['config/application.propeties', 'config/application.properties'],
    ['application.yml.txt', 'application.yml'],
    ['application_prod.yml', 'application-prod.yml'],
    ['application.prod.yml', 'application-prod.yml'],
  ])('%s is reported, and is read as %s', async (file, suggestion) => {
    const text = 'a: 1';
    const options = { profiles: ['prod'] };

    expect(await warningsOf({ [file]: text }, options)).toEqual([
      expect.stringContaining(`${file} is not read. Did you mean ${suggestion}?`),
    ]);
    expect((await start({ [suggestion]: text }, options)).environment.getProperty('a')).toBe('1');
  });

  test('source files, examples, data and the original of a copied file are not reported', async () => {
    const others = ['src/application.ts', 'application.js', 'application.yml.example', 'applications.json'];
    const files = Object.fromEntries(others.map((name) => [name, '']));

    expect(await warningsOf(files)).toEqual([]);
    expect(await warningsOf({ 'src/application.yml': 'a: 1', 'application.yml': 'a: 1' })).toEqual([]);
  });
});

import Ajv from 'ajv';
import { createShop, MAIL_STARTER, WITH_MAIL } from './support.js';

const shop = createShop(
  {
    ...MAIL_STARTER,
    'src/properties.ts': `
      import { ConfigurationProperties, DataSize, Duration, listOf, mapOf, oneOf, Profile, Property } from '@vernal/boot';
      import { Max } from 'class-validator';
      class Till { name = ''; open = true; }
      @ConfigurationProperties('shop', { strict: true }) export class ShopProperties {
        @Property(Number, { description: 'Rows on a page.', rules: [Max(100)] }) pageSize = 20;
        @Property(Duration) timeout = 1000;
        @Property(DataSize) upload = 1024;
        @Property(oneOf('read-only', 'full')) mode = 'full';
        @Property(listOf(Till)) tills = [];
        @Property(mapOf(Number)) prices = {};
        password = 'hunter2';
      }
      @ConfigurationProperties('shop.audit') @Profile('prod') export class AuditProperties { days = 7; }
      @ConfigurationProperties('vernal.extra') export class ExtraProperties { size = 1; }`,
    'application.yml': 'shop.page-size: wrong at present',
  },
  { ...WITH_MAIL, libraries: ['class-validator'] },
);

describe('vernal schema', () => {
  let schema, accepts;
  beforeAll(async () => {
    schema = JSON.parse((await shop.vernal('schema', 'dist/main.js')).stdout);
    accepts = new Ajv({ allowUnionTypes: true, allowMatchingProperties: true }).compile(schema);
  });

  it('describes keys and defaults, and holds no secret', () => {
    const { 'page-size': pageSize, mode } = schema.properties.shop.properties;
    expect(pageSize).toMatchObject({ default: 20, description: expect.stringContaining('Rows on a page.') });
    expect(mode.anyOf[0].enum).toEqual(['read-only', 'full']);
    expect(JSON.stringify(schema)).not.toMatch(/hunter2|\*\*\*/);
  });

  it('covers a starter that the settings exclude', async () => {
    const exclude = '--vernal.autoconfigure.exclude=MailAutoConfiguration';
    const { stdout } = await shop.vernal('schema', 'dist/main.js', '--', exclude);
    expect(Object.keys(JSON.parse(stdout).properties.mail.properties)).toEqual(['host', 'port']);
  });

  it.each([
    { shop: { 'page-size': 100, timeout: '1h30m', upload: '10MB', mode: 'READ_ONLY', password: 1234 } },
    {
      shop: { 'page-size': '${SIZE:5}', timeout: 'PT1M', tills: [{ name: 'a', open: 'yes' }], prices: { a: { b: 1 } } },
    },
    { shop: { pageSize: 5, 'tills[0].name': 'a', 'page-size': '7', audit: { days: 1 } } },
    { shop: null, mail: { port: 587, other: 1 }, logging: { level: { root: 'warn' } } },
  ])('accepts %j', (settings) => {
    expect(accepts(settings) || accepts.errors).toBe(true);
  });

  it.each([
    { shop: { 'page-size': '2O' } },
    { shop: { 'page-size': 101 } },
    { shop: { 'page-sise': 1 } },
    { shop: { timeout: 'soon' } },
    { shop: { upload: '3 apples' } },
    { shop: { mode: 'half' } },
    { shop: { tills: [{ open: 'maybe' }] } },
    { shop: { prices: { tea: 'free' } } },
    { shop: { audit: { days: 'a class that a profile switches off' } } },
    { mail: { port: 'a starter that is switched off' } },
    { spring: { extra: { size: 'the other spelling' } } },
  ])('refuses %j', (settings) => {
    expect(accepts(settings)).toBe(false);
  });
});

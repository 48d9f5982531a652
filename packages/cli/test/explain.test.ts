import { createShop, MAIL_STARTER, vernal, WITH_MAIL } from './support.js';

const shop = createShop(
  {
    ...MAIL_STARTER,
    'src/orders.ts': `
      import { Component, ConfigurationProperties } from '@vernal/boot';
      @ConfigurationProperties('shop') export class ShopProperties { pageSize = 20; currency = 'EUR'; }
      @Component() export class Orders { constructor(properties: ShopProperties) {} }
      @Component() export class Checkout { constructor(orders: Orders) {} }`,
    'application.yml': `shop.page-size: 30\norders: \${shop.page-size} a day\ndb:\n  password: hunter2\n  url: postgres://me:hunter2@db/x`,
    'application-prod.yml': 'shop.page-size: 40',
  },
  WITH_MAIL,
);
const explain = (...args: string[]) => shop.vernal('explain', 'dist/main.js', ...args);

describe('vernal explain', () => {
  it("gives a key's value, its origin, what it overrode and what binds it", async () => {
    const args = ['explain', 'dist/main.js', 'shop.pageSize', '-p', 'prod'];
    expect((await vernal(shop.directory, args, { SHOP_PAGE_SIZE: '50' })).stdout.split('\n')).toEqual([
      'Key shop.pageSize',
      '  SHOP_PAGE_SIZE = 50',
      '    from environment variable SHOP_PAGE_SIZE',
      '  overridden: shop.page-size = 40',
      '    from application-prod.yml:1:17',
      '  overridden: shop.page-size = 30',
      '    from application.yml:1:17',
      '  ShopProperties binds shop.page-size, by default 20',
      '',
    ]);
  });

  it('gives the default of a key that nothing sets', async () => {
    expect((await explain('shop.currency')).stdout).toMatch(/no source sets it\n.*by default "EUR"/);
  });

  it.each([[[]], [['--json']]])('lists the keys below a prefix and masks secrets, given %j', async (flags) => {
    const { stdout } = await explain('db', ...flags);
    expect(stdout).toMatch(/db\.password[^]*postgres:\/\/me:\*+@db/);
    expect(stdout).not.toContain('hunter2');
  });

  it('shows both a key and a bean of one name', async () => {
    const { stdout } = await explain('orders');
    expect(stdout).toMatch(
      /^Key orders\n {2}orders = 30 a day\n.*\n {4}written as \$\{shop.page-size\} a day\n\nBean Orders/,
    );
    expect(stdout).toContain('declared at  src/orders.ts:4');
    expect(stdout).toContain('needs        ShopProperties (constructor parameter 1)');
    expect(stdout).toContain('needed by    Checkout (constructor parameter 1)');
  });

  it('says what switched a bean off, or on', async () => {
    expect((await explain('Mailer')).stdout).toMatch(
      /switched off[^]*off because .*mail.host is not set[^]*to turn on/,
    );
    const { beans } = JSON.parse((await explain('Mailer', '--json', '--', '--mail.host=mx')).stdout);
    expect(beans).toMatchObject([{ kind: 'class', conditions: [{ conditionOn: 'MailAutoConfiguration' }] }]);
  });

  it('explains the key that keeps the application from starting', async () => {
    const { code, stdout, stderr } = await explain('shop.page-size', '--', '--shop.page-size=many');
    expect([code, stdout, stderr]).toEqual([
      0,
      expect.stringContaining('= many'),
      expect.stringContaining('vernal check'),
    ]);
  });

  it('fails for a name that is neither, and offers similar beans', async () => {
    expect(await explain('check')).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('Checkout') });
  });

  it.each([
    ['Chekcout', 'Checkout'],
    ['shop.page-sise', 'shop.page-size'],
    ['db.pasword', 'db.password'],
    ['shpo', 'shop'],
  ])('answers %s with the near name %s', async (name, near) => {
    expect((await explain(name)).stderr.toLowerCase()).toContain(`did you mean ${near.toLowerCase()}`);
  });
});

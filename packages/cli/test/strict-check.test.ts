import { createShop } from './support.js';

const routes = (name: string, keywords = 'export') =>
  `${keywords} class ${name} { register(app) { app.get('/', () => 'ok'); } }`;
const ON_FASTIFY = { manifest: { dependencies: { '@vernal/autoconfigure': '*', '@vernal/starter-fastify': '*' } } };

async function check(files: Record<string, string>) {
  const { code, stdout } = await createShop(files, ON_FASTIFY).vernal('check', 'dist/main.js', '--strict', '--json');
  return { code, ...JSON.parse(stdout).checks[0] };
}

describe('vernal check --strict', () => {
  it('fails on the warnings of every stage before beans are built', async () => {
    const { code, problems, warnings } = await check({
      'application.yml': 'shpo.page-size: 5\nshop.page-sise: 5',
      'src/reset.ts': '#!/usr/bin/env node\nclass Table {}\nregister(Table);',
      'src/order-web.ts': `\n${routes('OrderWeb')}`,
      'src/orders.ts': `
        import { Component, ConfigurationProperties, PostConstruct } from '@vernal/boot';
        @ConfigurationProperties('shop') export class ShopProperties { pageSize = 20; }
        export class Warmer { @PostConstruct() warm() {} }
        @Component() export class Orders { onModuleInit() {} }
        @Component() ${routes('Pages')}`,
    });
    expect({ code, problems }).toEqual({ code: 1, problems: [] });
    const expected = [
      /shpo.page-size.*Did you mean/,
      /shop.page-sise.*Did you mean/,
      /is a script.*src\/reset.ts/,
      /@PostConstruct on Warmer.warm has no effect/,
      /onModuleInit/,
      /^Pages has a method register/,
      /^OrderWeb has a method register.*src\/order-web.ts:2/,
    ];
    for (const pattern of expected) expect(warnings).toContainEqual(expect.stringMatching(pattern));
    expect(warnings).toHaveLength(expected.length);
  });

  it('passes route classes without a decorator that the application applies by hand', async () => {
    const result = await check({
      'src/named.ts': routes('Named'),
      'src/unnamed.ts': routes('Original', 'export default'),
      'src/setup/mount.ts': `import { Named } from '../named.js'; import Other from '../unnamed.js';
        export function mount(app) { new Named().register(app); new Other().register(app); }`,
      'src/web.ts': `import { Routes } from '@vernal/starter-fastify'; import { mount } from './setup/mount.js';
        ${routes('Local')}
        @Routes() export class Web { register(app) { mount(app); new Local().register(app); } }`,
    });
    expect(result).toMatchObject({ code: 0, warnings: [] });
  });
});

import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installTools } from '../../../test/installed/support/tools.js';
import { createShop, SHOP, tsconfig, vernal } from './support.js';

/** `Mailer` is an interface among imported values, which a compiler that sees one file at a time gets wrong. */
const sources = (from: (name: string) => string) => ({
  'src/main.ts': `
    import { bootstrap } from '@vernal/boot';
    import { Shop } from '${from('shop')}';
    import { modules } from './vernal-index.js';
    void bootstrap(Shop, { modules });`,
  'src/shop.ts': SHOP,
  'src/mail.ts': `
    import { Component, token } from '@vernal/boot';
    export interface Mailer { send(): void }
    export const MAILER = token<Mailer>('Mailer');
    export enum Speed { Slow }
    @Component({ provides: [MAILER] }) export class Smtp { send() {} }
    @Component() export class Stock {}`,
  'src/orders.ts': `
    import { Component, Inject } from '@vernal/boot';
    import { MAILER, Mailer, Stock } from '${from('mail')}';

    @Component() export class Orders { constructor(@Inject(MAILER) mailer: Mailer, stock: Stock) {} }`,
});

function createSources(files: Record<string, string>, options?: Parameters<typeof createShop>[1]) {
  const shop = createShop(files, options);
  rmSync(join(shop.directory, 'dist'), { recursive: true });
  return shop;
}

async function expectWired(directory: string, node?: string) {
  const run = (...args: string[]) => vernal(directory, args, {}, node);
  expect(await run('index', 'src/main.ts')).toMatchObject({ code: 0, stderr: '' });
  const { stdout, stderr } = await run('explain', 'src/main.ts', 'Orders');
  expect(stderr).toBe('');
  expect(stdout).toMatch(/src\/orders.ts:5\n[^]*Smtp \(constructor parameter 1\)\n +Stock \(constructor parameter 2\)/);
  expect(readdirSync(directory)).not.toContain('dist');
}

const relative = (name: string) => `./${name}.js`;

describe('a TypeScript entry', () => {
  let node24: string;
  beforeAll(async () => void (node24 = (await installTools()).path('node/bin/node')), 300_000);

  it.each([
    ['module', 'this Node.js'],
    ['commonjs', 'this Node.js'],
    ['module', 'Node.js 24'],
    ['commonjs', 'Node.js 24'],
  ] as const)('gets emitted types in the format %s, on %s', async (format, runtime) => {
    const { directory } = createSources({ ...sources(relative), 'tsconfig.json': tsconfig() }, { format });
    await expectWired(directory, runtime === 'Node.js 24' ? node24 : undefined);
  });

  it("follows a bundler's settings: path aliases, no extensions, and a package with no type", async () => {
    const settings = { module: 'esnext', moduleResolution: 'bundler', noEmit: true, paths: { '@/*': ['./src/*'] } };
    const solution = JSON.stringify({ files: [], references: [{ path: './tsconfig.app.json' }] });
    const files = { 'tsconfig.json': solution, 'tsconfig.app.json': tsconfig(settings) };
    const shop = createSources({ ...sources((name) => `@/${name}`), ...files }, { manifest: { type: undefined } });
    await expectWired(shop.directory);
  });

  it('emits no types where the tsconfig asks for none, as the build would not', async () => {
    const files = { 'tsconfig.json': tsconfig(), 'plain.json': tsconfig({ emitDecoratorMetadata: false }) };
    const till = `
      import { Component } from '@vernal/boot';
      @Component() export class Clock {}
      @Component() export class Till { constructor(clock: Clock) {} }`;
    const shop = createSources({ ...files, 'src/till.ts': till });
    const { code, stderr } = await shop.vernal('check', 'src/main.ts', '--tsconfig', 'plain.json');
    expect([code, stderr]).toEqual([1, expect.stringMatching(/Till[^]*src\/till.ts:4/)]);
  });

  it('works without a tsconfig', async () => {
    await expectWired(createSources(sources(relative)).directory);
  });

  it.each([
    [{ 'src/bad.mts': 'export class {{' }, /^src\/bad.mts\(1,\d+\): error TS/],
    [{ 'tsconfig.json': '{ "extends": "./gone.json" }' }, /gone.json/],
  ])("reports %j in the compiler's words", async (files, message) => {
    expect(await createSources(files).vernal('check', 'src/main.ts')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
  });
});

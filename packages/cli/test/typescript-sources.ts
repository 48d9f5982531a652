import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createShop, SHOP, vernal } from './support.js';

/** `Mailer` is an interface among imported values, which a compiler that sees one file at a time gets wrong. */
export const sources = (from: (name: string) => string) => ({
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

export function createSources(files: Record<string, string>, options?: Parameters<typeof createShop>[1]) {
  const shop = createShop(files, options);
  rmSync(join(shop.directory, 'dist'), { recursive: true });
  return shop;
}

export async function expectWired(directory: string, node?: string) {
  const run = (...args: string[]) => vernal(directory, args, {}, node);
  expect(await run('index', 'src/main.ts')).toMatchObject({ code: 0, stderr: '' });
  const { stdout, stderr } = await run('explain', 'src/main.ts', 'Orders');
  expect(stderr).toBe('');
  expect(stdout).toMatch(/src\/orders.ts:5\n[^]*Smtp \(constructor parameter 1\)\n +Stock \(constructor parameter 2\)/);
  expect(readdirSync(directory)).not.toContain('dist');
}

export const relative = (name: string) => `./${name}.js`;

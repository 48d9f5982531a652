import { createShop } from './support.js';

const shop = createShop({
  'src/orders.ts': `
    import { Component, Profile } from '@vernal/boot';
    @Component() export class Clock {}
    @Component() @Profile('prod') export class Mailer {}
    @Component() export class Orders { constructor(clock: Clock, mailer: Mailer) {} }`,
});

describe('while a bean is missing', () => {
  it('vernal explain says why it is switched off', async () => {
    const { code, stdout, stderr } = await shop.vernal('explain', 'dist/main.js', 'Mailer');
    expect(code).toBe(0);
    expect(stdout).toMatch(/^Bean Mailer \(switched off\)[^]*off because .*prod/);
    expect(stderr).toContain('vernal check');
  });

  it('vernal explain suggests the names of beans', async () => {
    expect((await shop.vernal('explain', 'dist/main.js', 'Mailre')).stderr).toContain('Did you mean Mailer');
  });

  it('vernal graph draws the rest, reports the problem and fails', async () => {
    const { code, stdout, stderr } = await shop.vernal('graph', 'dist/main.js');
    expect({ code, stdout }).toEqual({ code: 1, stdout: 'Orders\n└─ Clock\nShop\n' });
    expect(stderr).toContain('Orders needs a Mailer');
  });
});

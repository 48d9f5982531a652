import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startProcess } from '../../../test/support/project.js';
import { AWKWARD, createGraphShop, createShop, MAIL_STARTER, WITH_MAIL } from './support.js';

const shop = createShop({
  'src/orders.ts': `
    import { Component, lazy, Profile } from '@vernal/boot';
    @Component() export class Clock {}
    @Component({ scope: 'prototype' }) export class Stock { constructor(clock: Clock) {} }
    @Component({ inject: [Stock] }) export class Orders {}
    @Component({ inject: [Orders, Stock, lazy(() => Clock)] }) export class Checkout {}
    @Component({ inject: [lazy(() => Egg)] }) export class Hen {}
    @Component({ inject: [Hen] }) export class Egg {}
    @Component() @Profile('prod') export class Audit {}`,
});

/** What Graphviz itself makes of the text: the labels as it draws them, and the edges. */
async function readDot(dot: string) {
  const script = `
    const graphviz = await (await import('@hpcc-js/wasm-graphviz')).Graphviz.load();
    console.log(JSON.stringify(['json', 'svg'].map((format) => graphviz.dot(process.argv[1], format))));`;
  const args = ['--input-type=module', '--eval', script, dot];
  const [json, svg] = JSON.parse((await startProcess(process.execPath, args, { cwd: __dirname }).exited).stdout);
  const { objects, edges } = JSON.parse(json);
  const entities = { lt: '<', gt: '>', amp: '&', quot: '"', '#45': '-' };
  return {
    labels: svg.match(/[^>]*(?=<\/text>)/g).map((text) => text.replace(/&(#?\w+);/g, (_, name) => entities[name])),
    edges: edges.map(({ tail, head, style }) => [objects[tail].label, objects[head].label, style]),
  };
}

describe('vernal graph', () => {
  it('prints a tree that lists each branch once, and beans that only a cycle leads to', async () => {
    const { stdout } = await shop.vernal('graph', 'dist/main.js');
    expect(stdout).toContain(
      [
        'Checkout',
        '├─ Orders',
        '│  └─ Stock (prototype)',
        '│     └─ Clock',
        '├─ Stock (prototype, see above)',
        '└─ Clock (deferred)',
      ].join('\n'),
    );
    expect(stdout).toContain('Egg\n└─ Hen\n   └─ Egg (deferred, see above)');
    expect(stdout).not.toContain('Audit');
  });

  it('keeps a chain of 3,000 beans narrow and whole', async () => {
    const labels = Array.from({ length: 3000 }, (_, index) => `Link${index}`);
    const needs = labels.slice(1).map((_, index) => [index + 1]);
    const { stdout } = await createGraphShop(labels, needs).vernal('graph', 'dist/main.js');
    expect(new Set(stdout.match(/Link\d+/g))).toEqual(new Set(labels));
    expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThan(100);
  });

  it('gives JSON with source positions and what is switched off, for the profile given', async () => {
    const { beans, switchedOff } = JSON.parse((await shop.vernal('graph', 'dist/main.js', '--json')).stdout);
    const stock = beans.find(({ label }) => label === 'Stock');
    expect(stock.position).toMatchObject({ file: 'src/orders.ts', line: 4 });
    expect(stock.dependencies.map(({ id }) => beans[id].label)).toEqual(['Clock']);
    expect(switchedOff.map(({ bean }) => bean.label)).toEqual(['Audit']);
    expect((await shop.vernal('graph', 'dist/main.js', '-p', 'prod')).stdout).toContain('Audit');
  });

  it('writes DOT that Graphviz reads, chosen by the extension of --out', async () => {
    expect(await shop.vernal('graph', 'dist/main.js', '-o', 'out/beans.dot')).toMatchObject({ code: 0, stdout: '' });
    const { edges } = await readDot(readFileSync(join(shop.directory, 'out/beans.dot'), 'utf8'));
    expect(edges).toContainEqual(['Checkout', 'Orders', undefined]);
    expect(edges).toContainEqual(['Checkout', 'Clock', 'dashed']);
  });

  it('writes Mermaid', async () => {
    const { stdout } = await shop.vernal('graph', 'dist/main.js', '--format', 'mermaid');
    const id = (label: string) => new RegExp(`(b\\d+)\\["${label}"\\]`).exec(stdout)![1];
    expect(stdout).toMatch(/^flowchart LR\n/);
    expect(stdout).toContain(`${id('Checkout')} --> ${id('Orders')}\n`);
    expect(stdout).toContain(`${id('Checkout')} -.-> ${id('Clock')}\n`);
  });

  it("keeps users' text as text in every format", async () => {
    const awkward = createGraphShop(AWKWARD, [[1]]);
    const graph = async (format: string) => (await awkward.vernal('graph', 'dist/main.js', '-f', format)).stdout;
    const shown = [...AWKWARD.slice(0, -1), 'two\\nlines \\u001b[31m'];

    expect((await readDot(await graph('dot'))).labels).toEqual(expect.arrayContaining(shown));
    const plain = [...(await graph('mermaid')).matchAll(/^ {2}b\d+\["((?:[\w .]|#\d+;)+)"\]$/gm)];
    const decoded = plain.map(([, text]) => text!.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)));
    expect(decoded).toEqual(expect.arrayContaining(shown));
    expect(await graph('tree')).toContain(shown.at(-1));
  });

  it('draws a cycle that cannot be built, and reports it', async () => {
    const { code, stdout, stderr } = await createGraphShop(['A', 'B'], [[1], [0]]).vernal('graph', 'dist/main.js');
    expect({ code, stdout }).toEqual({ code: 1, stdout: 'Shop\nA\n└─ B\n   └─ A (see above)\n' });
    expect(stderr).toMatch(/A[^]*B/);
  });

  it('reports a failure that comes before the beans are planned', async () => {
    const { code, stdout, stderr } = await shop.vernal('graph', 'dist/main.js', '--', '--vernal.config.import=no.yml');
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toContain('no.yml');
  });

  it("shows the application's beans and what they use directly, unless asked for all", async () => {
    const orders = `import { Component } from '@vernal/boot'; import starter from 'mail-starter';
      @Component({ inject: [starter.Mailer] }) export class Orders {}`;
    const withMail = createShop({ ...MAIL_STARTER, 'src/orders.ts': orders }, WITH_MAIL);
    const graph = (...flags: string[]) => withMail.vernal('graph', 'dist/main.js', ...flags, '--', '--mail.host=mx');
    expect((await graph()).stdout).toBe('Orders\n└─ Mailer\nShop\n');
    expect((await graph('--all')).stdout).toMatch(/^Environment$[^]*└─ Mailer\n +└─ MailProperties/m);
  });
});

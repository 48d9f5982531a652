import { createShop } from './support.js';

const shop = createShop({
  'src/orders.ts': `
    import { annotation, Component, Interceptor, Order } from '@vernal/boot';
    const Audited = annotation('Audited', { intercepted: true });
    const Timed = annotation('Timed', { intercepted: true });
    @Interceptor(Audited) @Order(2) export class Auditing { intercept(call) { return call.proceed(); } }
    @Interceptor(Timed) @Order(1) export class Timing { intercept(call) { return call.proceed(); } }
    @Component() export class Orders {
      @Audited() @Timed() place() {}
      @Audited() cancel() {}
      list() {}
    }`,
});

describe('an intercepted bean', () => {
  it('is explained with the chain of each method, outermost first', async () => {
    const { stdout } = await shop.vernal('explain', 'dist/main.js', 'Orders');
    expect(stdout.slice(stdout.indexOf('  intercepted')).split('\n')).toEqual([
      '  intercepted  place(): Timing (@Timed) -> Auditing (@Audited)',
      '               cancel(): Auditing (@Audited)',
      '',
    ]);
  });

  it.each([
    ['tree', /^Orders\n├─ \w+ \(interceptor\)\n└─ \w+ \(interceptor\)$/m],
    ['mermaid', /^ {2}b\d+ -->\|interceptor\| b\d+$/m],
    ['dot', /^ {2}b\d+ -> b\d+ \[label="interceptor"\];$/m],
  ])('has its interceptors marked in a %s graph', async (format, expected) => {
    expect((await shop.vernal('graph', 'dist/main.js', '-f', format)).stdout).toMatch(expected);
  });

  it("has chains that refer to the right beans in a JSON graph without Vernal's own", async () => {
    const { beans } = JSON.parse((await shop.vernal('graph', 'dist/main.js', '--json')).stdout);
    const [place] = beans.find(({ label }) => label === 'Orders').interceptedMethods;
    expect(place.chain.map(({ id }) => beans[id].label)).toEqual(['Timing', 'Auditing']);
  });
});

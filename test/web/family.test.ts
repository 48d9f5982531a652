import { freePort } from '../support/servers.js';
import { clientOf, createService, stacks } from '../support/web.js';

const SOURCE = `
  import { Application } from '@vernal/boot';
  import { route, Routes } from './stack.js';

  @Routes() class OrderRoutes { register(app) { route(app, 'GET', '/orders', () => ['orders']); } }
  @Routes() class BillRoutes { register(app) { route(app, 'GET', '/bills', () => ['bills']); } }

  @Application({ scan: false }) export class Shared {}
  @Application({ scan: false, imports: [OrderRoutes] }) export class Orders {}
  @Application({ scan: false, imports: [BillRoutes] }) export class Billing {}`;

describe.each(stacks)('a family on %s', (stack) => {
  /** `code` can use `second`, the options that give a member the second port. */
  async function start(code: string) {
    const [first, second] = [clientOf(await freePort()), clientOf(await freePort())];
    const main = `
      import { bootstrap, VernalApplicationBuilder } from '@vernal/boot';
      import { Billing, Orders, Shared } from './app.js';
      const second = { args: ['--server.port=${second.port}'] };
      ${code};
      console.log('all started');`;
    const service = createService(stack, SOURCE, { files: { 'src/main.ts': main } });
    const running = service.launch([`--server.port=${first.port}`]);
    await running.waitFor(/all started/);
    const stop = async () => {
      const { code, stdout } = await running.stop();
      return { code, ports: stdout.match(/Listening on/g)?.length };
    };
    return { first, second, stop };
  }

  test("a builder's parent leaves the port to its child", async () => {
    const { first, stop } = await start('await new VernalApplicationBuilder(Shared).child(Orders).run()');
    expect((await first.get('/orders')).body).toEqual(['orders']);
    expect((await first.get('/actuator/health/readiness')).status).toBe(200);
    expect(await stop()).toEqual({ code: 0, ports: 1 });
  });

  test('siblings serve on a port each', async () => {
    const family = 'await new VernalApplicationBuilder(Shared).child(Orders).sibling(Billing, second).run()';
    const { first, second, stop } = await start(family);
    expect([(await first.get('/orders')).status, (await first.get('/bills')).status]).toEqual([200, 404]);
    expect([(await second.get('/orders')).status, (await second.get('/bills')).status]).toEqual([404, 200]);
    expect(await stop()).toEqual({ code: 0, ports: 2 });
  });

  test('the child of an application that serves leaves it the port', async () => {
    const { first, stop } = await start('await bootstrap(Shared, { parent: await bootstrap(Orders) })');
    expect((await first.get('/orders')).body).toEqual(['orders']);
    expect(await stop()).toEqual({ code: 0, ports: 1 });
  });

  test('such a child serves if it has a port of its own', async () => {
    const { first, second, stop } = await start(
      'await bootstrap(Billing, { ...second, parent: await bootstrap(Orders) })',
    );
    expect([(await first.get('/orders')).status, (await first.get('/bills')).status]).toEqual([200, 404]);
    expect((await second.get('/bills')).status).toBe(200);
    expect(await stop()).toEqual({ code: 0, ports: 2 });
  });
});

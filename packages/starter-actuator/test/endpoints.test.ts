import { ConditionalOnProperty, type ScheduledTaskDescription, ScheduledTaskProvider } from '@vernal/autoconfigure';
import { Component, ConfigurationProperties, listOf, Logger, Property } from '@vernal/boot';
import { InfoContributor } from '@vernal/starter-actuator';
import { Controller, Get } from '@vernal/starter-rest';
import { stacks } from '../../../test/support/web.js';
import { serveActuator } from './support.js';

@ConfigurationProperties('shop')
class ShopProperties {
  @Property(Number) pageSize = 10;
  @Property(listOf(String)) tills: string[] = [];
  @Property(Boolean) open = false;
}

@Component({ inject: [ShopProperties, Logger], name: ['orders', 'sales'] })
class Orders {
  constructor(
    readonly properties: ShopProperties,
    readonly logger: Logger,
  ) {}
}

@Controller('/orders')
class OrderRoutes {
  @Get('/:id') find() {
    return {};
  }
}

@Component()
@ConditionalOnProperty('shop.open')
class Doorbell {}

@Component()
class Team extends InfoContributor {
  contribute = async () => ({ team: 'checkout' });
}

const time = new Date(0);

@Component()
class Tasks extends ScheduledTaskProvider {
  describeTasks = (): ScheduledTaskDescription[] => [
    { name: 'Reports.send', cron: '0 0 * * * *', nextExecution: time },
    { name: 'Stock.poll', fixedDelay: 500, lastExecution: { time, status: 'ERROR', error: new RangeError('low') } },
  ];
}

describe.each([...stacks, undefined])('on the stack %s', (stack) => {
  let app: Awaited<ReturnType<typeof serveActuator>>;
  const read = async (path: string) => (await app.get(`/actuator${path}`)).body;
  const readContext = async (path: string) => (await read(path)).contexts.shop;

  beforeAll(async () => {
    app = await serveActuator(
      stack,
      [ShopProperties, Orders, Doorbell, Team, Tasks, ...(stack ? [OrderRoutes] : [])],
      {
        'vernal.application.name': 'shop',
        'vernal.main.record-startup': true,
        'vernal.rest.openapi.enabled': true,
        'management.endpoints.web.exposure.include': '*',
        'management.endpoint.env.show-values': 'always',
        'management.endpoint.configprops.show-values': 'always',
        'management.endpoint.loggers.access': 'unrestricted',
        'management.info.env.enabled': true,
        'info.app.regions[0]': 'eu',
        'server.address': '127.0.0.1',
        'shop.tills': 'a,b',
      },
      ['rest'],
    );
  });

  test('the base path links to every endpoint', async () => {
    const { body, headers } = await app.get('/actuator');
    expect(headers.get('content-type')).toContain('application/vnd.spring-boot.actuator.v3+json');
    expect(Object.keys(body._links).sort().join(' ')).toBe(
      'beans conditions configprops configprops-prefix env env-name health health-path info loggers loggers-name ' +
        'mappings metrics metrics-name prometheus scheduledtasks self startup',
    );
    expect(body._links['env-name']).toEqual({ href: `${app.url}/actuator/env/{name}`, templated: true });
    expect(app.context.warnings.all).toEqual([]);
  });

  test('health and its groups answer as they do without the starter', async () => {
    expect(await read('/health')).toEqual({ status: 'UP', groups: ['liveness', 'readiness'] });
    expect(await read('/health/readiness')).toEqual({ status: 'UP' });
    expect((await app.get('/actuator/health/nothing')).status).toBe(404);
  });

  test('info has the package, the settings below info, and what contributors add', async () => {
    const { version } = jest.requireActual('../../../package.json');
    expect(await read('/info')).toMatchObject({ build: { version }, app: { regions: ['eu'] }, team: 'checkout' });
  });

  test('beans tells where each is declared, what it uses, and why one is off', async () => {
    const { beans, switchedOff } = await readContext('/beans');
    expect(beans.orders).toMatchObject({
      aliases: ['sales'],
      scope: 'singleton',
      type: 'Orders',
      resource: expect.stringMatching(/^packages\/starter-actuator\/test\/endpoints\.test\.ts:\d+$/),
      dependencies: ['shopProperties'],
    });
    expect(switchedOff).toContainEqual(
      expect.objectContaining({
        name: 'doorbell',
        reason: 'the property shop.open is not set',
        remedy: 'Set shop.open',
      }),
    );
  });

  test('conditions lists what matched and what did not', async () => {
    const { positiveMatches, negativeMatches, unconditionalClasses } = await readContext('/conditions');
    expect(positiveMatches.EnvEndpoint).toMatchObject([{ message: 'the endpoint env is exposed' }]);
    expect(negativeMatches.Doorbell).toMatchObject({ matched: [], notMatched: [{ remedy: 'Set shop.open' }] });
    expect(unconditionalClasses).toContain('ActuatorAutoConfiguration');
  });

  test('configprops has the bound values and their inputs', async () => {
    const { beans } = await readContext('/configprops/shop');
    expect(Object.keys(beans)).toEqual(['shopProperties']);
    expect(beans.shopProperties).toMatchObject({
      prefix: 'shop',
      properties: { pageSize: 10, tills: ['a', 'b'], open: false },
      inputs: { pageSize: {}, tills: [{ origin: expect.stringContaining('shop.tills') }, {}] },
    });
    expect((await app.get('/actuator/configprops/nothing')).status).toBe(404);
  });

  test('env tells what a value overrides, under any spelling of its key', async () => {
    const { property, propertySources, defaultProfiles } = await read('/env/server.address');
    const [winner, loser] = propertySources.filter((source: { property?: object }) => source.property);
    expect([property, defaultProfiles]).toEqual([{ source: winner.name, value: '127.0.0.1' }, ['default']]);
    expect(loser.property).toMatchObject({ origin: expect.stringContaining('SERVER_ADDRESS'), overridden: true });
    expect(winner.property.overrides).toEqual([
      { source: loser.name, value: '127.0.0.1', origin: loser.property.origin },
    ]);
    const all = (await read('/env')).propertySources.find(({ name }: { name: string }) => name === winner.name);
    expect(all.properties['server.address']).toEqual(winner.property);
    expect((await app.get('/actuator/env/no.such.key')).status).toBe(404);
  });

  test('loggers changes the level of a logger that exists, and resets it', async () => {
    await app.post('/actuator/loggers/ROOT', { configuredLevel: 'INFO' });
    const { logger } = app.context.getBean(Orders);
    expect((await app.post('/actuator/loggers/Orders', { configuredLevel: 'warn' })).status).toBe(204);
    expect(logger.isEnabled('info')).toBe(false);
    expect((await read('/loggers')).loggers).toMatchObject({
      ROOT: { configuredLevel: 'INFO' },
      Orders: { configuredLevel: 'WARN', effectiveLevel: 'WARN' },
    });
    for (const body of [{ configuredLevel: 'LOUD' }, { configuredLevel: 0 }, { level: 'INFO' }, [], null]) {
      expect((await app.post('/actuator/loggers/Orders', body)).status).toBe(400);
    }
    expect(logger.isEnabled('info')).toBe(false);
    await app.post('/actuator/loggers/Orders', {});
    expect(await read('/loggers/Orders')).toEqual({ configuredLevel: null, effectiveLevel: 'INFO' });
  });

  test('scheduledtasks sorts the tasks by kind', async () => {
    const lastExecution = { time: time.toJSON(), status: 'ERROR', exception: { type: 'RangeError', message: 'low' } };
    expect(await read('/scheduledtasks')).toEqual({
      cron: [
        { runnable: { target: 'Reports.send' }, expression: '0 0 * * * *', nextExecution: { time: time.toJSON() } },
      ],
      fixedDelay: [{ runnable: { target: 'Stock.poll' }, initialDelay: 0, interval: 500, lastExecution }],
      fixedRate: [],
      custom: [],
    });
  });

  test('startup has a step for each bean, inside a phase', async () => {
    const { events } = (await read('/startup')).timeline;
    const steps = events.map(({ startupStep }: { startupStep: object }) => startupStep);
    const orders = steps.find(({ tags }: { tags: { value: string }[] }) =>
      tags.some(({ value }) => /^orders$/i.test(value)),
    );
    expect(orders).toMatchObject({ name: 'bean', parentId: expect.any(Number) });
    expect(events[0].duration).toMatch(/^PT\d+\.\d+S$/);
  });

  if (!stack) return;

  test("mappings lists the application's routes, and OpenAPI leaves the endpoints out", async () => {
    expect((await readContext('/mappings')).mappings.dispatcherServlets.dispatcherServlet).toContainEqual({
      handler: 'OrderRoutes.find',
      predicate: '{GET [/orders/:id]}',
      details: {
        handlerMethod: { className: 'OrderRoutes', name: 'find' },
        requestMappingConditions: { methods: ['GET'], patterns: ['/orders/:id'] },
      },
    });
    expect(Object.keys((await app.get('/openapi.json')).body.paths)).toEqual(['/orders/{id}']);
  });
});

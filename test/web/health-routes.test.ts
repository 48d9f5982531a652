import { clientOf, createService, type RunningService, stacks } from '../support/web.js';

const SOURCE = `
  import { HealthIndicator } from '@vernal/autoconfigure';
  import { ApplicationArguments, Component, Runner } from '@vernal/boot';
  import { released, route, Routes } from './stack.js';

  @Component()
  export class Disk extends HealthIndicator {
    name = 'disk';
    status = 'UP';
    health() { return { status: this.status, details: { free: 12n } }; }
  }

  @Runner()
  export class Import { async run(args: ApplicationArguments) { if (args.optionNames.includes('slow')) await released; } }

  @Routes()
  export class Controls {
    constructor(private readonly disk: Disk) {}
    register(app) { route(app, 'POST', '/disk', ({ body }) => [(this.disk.status = body[0])]); }
  }`;

describe.each(stacks)('%s', (stack) => {
  const service = createService(stack, SOURCE);

  describe('by default', () => {
    let server: RunningService;
    beforeAll(async () => void (server = await service.start()));
    afterAll(() => server.stop());

    test.each([
      ['DOWN', 503, 'DOWN'],
      ['OUT_OF_SERVICE', 503, 'OUT_OF_SERVICE'],
      ['UNKNOWN', 200, 'UP'],
      ['UP', 200, 'UP'],
    ])('an indicator that is %s gives %i, no details, and leaves the probes alone', async (given, code, status) => {
      await server.post('/disk', [given]);
      const health = await server.get('/actuator/health');
      expect([health.status, health.body]).toEqual([code, { status, groups: ['liveness', 'readiness'] }]);
      expect(health.headers.get('cache-control')).toBe('no-store');
      for (const probe of ['liveness', 'readiness/', 'readiness?x=1']) {
        const answer = await server.get(`/actuator/health/${probe}`);
        expect([answer.status, answer.body]).toEqual([200, { status: 'UP' }]);
      }
    });

    test.each(['disk', 'nothing', 'constructor', 'liveness/more'])('/actuator/health/%s is not found', async (name) => {
      expect((await server.get(`/actuator/health/${name}`)).status).toBe(404);
    });

    test('HEAD is answered', async () => {
      expect((await server.get('/actuator/health', { method: 'HEAD' })).status).toBe(200);
    });
  });

  test('while runners run, the application is live and not ready', async () => {
    const server = service.launch(['--slow']);
    const [, port] = await server.waitFor(/Listening on http:\/\/127\.0\.0\.1:(\d+)[^]*Started/);
    const { get } = clientOf(Number(port));
    expect(await get('/actuator/health/liveness')).toMatchObject({ status: 200 });
    expect(await get('/actuator/health/readiness')).toMatchObject({ status: 503, body: { status: 'OUT_OF_SERVICE' } });
    server.release();
    await server.waitFor(/ready on/);
    expect(await get('/actuator/health/readiness')).toMatchObject({ status: 200 });
    await server.stop();
  });

  test('the path, the details and the status codes can be set, for a group too', async () => {
    const settings = `
management:
  endpoints.web.base-path: /
  endpoint.health:
    show-details: always
    status: { order: [down, full, up], http-mapping: { full: 507 } }
    group.storage: { include: disk, show-details: never, show-components: always, status.http-mapping.full: 429 }`;
    const server = await createService(stack, SOURCE, { files: { 'application.yml': settings } }).start();
    await server.post('/disk', ['FULL']);
    const disk = { status: 'FULL', details: { free: '12' } };
    expect(await server.get('/health')).toMatchObject({ status: 507, body: { status: 'FULL', components: { disk } } });
    expect(await server.get('/health/disk')).toMatchObject({ status: 507, body: disk });
    const group = await server.get('/health/storage');
    expect([group.status, group.body]).toEqual([429, { status: 'FULL', components: { disk: { status: 'FULL' } } }]);
    await server.post('/disk', ['DOWN']);
    expect((await server.get('/health')).status).toBe(200);
    expect((await server.stop()).stdout).not.toContain('WARN');
  });

  test('the routes can be switched off', async () => {
    const server = await service.start(['--management.endpoint.health.enabled=false']);
    expect((await server.get('/actuator/health')).status).toBe(404);
    await server.stop();
  });
});

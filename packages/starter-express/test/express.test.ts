import { createService, request, type RunningService } from '../../../test/support/web.js';

const SOURCE = `
  import { Bean, Component, Configuration, Order } from '@vernal/boot';
  import { ExpressCustomizer, ExpressMiddleware, Routes } from '@vernal/starter-express';
  import express from 'express';

  @Component({ provides: [ExpressMiddleware] }) @Order(-5)
  export class Teapots {
    answer = 'short and stout';
    use(error, req, res, next) { error.message === 'Teapot' ? res.status(418).json([this.answer]) : next(error); }
  }

  @Configuration()
  export class Web {
    @Bean(ExpressMiddleware) @Order(-1) raw() { return express.Router().use('/webhook', express.raw({ type: '*/*' })); }
    @Bean(ExpressMiddleware) seen() { return (req, res, next) => { res.set('x-body', typeof req.body); next(); }; }
    @Bean(ExpressCustomizer) strict() { return { async customize(app) { await new Promise(setImmediate); app.enable('case sensitive routing'); } }; }
  }

  @Routes('/shops/:shop')
  export class Shops {
    register(router) {
      router.use((req, res, next) => { res.set('x-shop', req.params.shop); next(); });
      router.get('/open', (req, res) => res.json([req.params.shop]));
    }
  }

  @Routes()
  export class Pages {
    register(router) {
      router.post(['/webhook', '/echo'], (req, res) => res.json([Buffer.isBuffer(req.body) ? 'bytes' : (req.body ?? 'nothing')]));
      router.get('/teapot', async () => { throw new Error('Teapot'); });
      router.get('/secret', (req, res) => { res.type('png'); throw new Error('Table users is missing'); });
      router.get('/text', () => Promise.reject('just text'));
      router.get('/busy', () => { throw Object.assign(new Error('Slow down'), { status: 429, headers: { 'retry-after': '3' } }); });
      router.get('/half', async (req, res) => { await new Promise((done) => res.write('half', done)); throw new Error('Midway'); });
    }
  }`;

const service = createService('express', SOURCE, { libraries: ['express'] });

describe('with beans of its own API', () => {
  let server: RunningService;
  beforeAll(async () => void (server = await service.start()));
  afterAll(() => server.stop());

  test("a router sees its prefix's parameters and the application's settings, and keeps its middleware", async () => {
    const { body, headers } = await server.get('/shops/north/open');
    expect([body, headers.get('x-shop'), headers.get('x-powered-by')]).toEqual([['north'], 'north', null]);
    expect((await server.get('/shops/north/OPEN')).status).toBe(404);
    expect((await server.get('/teapot')).headers.get('x-shop')).toBeNull();
  });

  test('middleware with no order finds JSON parsed, and one with a negative order can take the bytes', async () => {
    const echo = await server.post('/echo', { a: 1 });
    expect([echo.body, echo.headers.get('x-body')]).toEqual([[{ a: 1 }], 'object']);
    expect((await server.post('/webhook', { a: 1 })).body).toEqual(['bytes']);
  });

  test('an error handler comes after the routes, whatever its order', async () => {
    expect(await server.get('/teapot')).toMatchObject({ status: 418, body: ['short and stout'] });
  });

  test.each(['/secret', '/text'])('the client learns nothing of the failure of %s', async (path) => {
    const error = 'Internal Server Error';
    expect((await server.get(path)).body).toEqual({ statusCode: 500, error, message: error });
  });

  test("an error's own status, message and headers reach the client", async () => {
    const { status, body, headers } = await server.get('/busy');
    expect([status, body.message, headers.get('retry-after')]).toEqual([429, 'Slow down', '3']);
  });

  test('a failure after the first byte breaks the connection and is logged', async () => {
    expect(await (await server.open(request('/half'))).closed).toMatch(/half\r\n$/);
    await server.waitFor(/ERROR.*Midway/);
    expect(server.output.stderr).toBe('');
  });
});

test('the JSON parser can be switched off', async () => {
  const server = await service.start(['--vernal.express.json=false']);
  expect((await server.post('/echo', { a: 1 })).body).toEqual(['nothing']);
  await server.stop();
});

test("the application's own Express is served", async () => {
  const source = `
    import { Bean, Configuration } from '@vernal/boot';
    import { ExpressApp } from '@vernal/starter-express';
    import express from 'express';
    @Configuration() export class Own { @Bean(ExpressApp) app() { return express().get('/', (_, res) => res.json(['own'])); } }`;
  const server = await createService('express', source, { libraries: ['express'] }).start();
  expect((await server.get('/')).body).toEqual(['own']);
  expect((await server.get('/actuator/health')).status).toBe(200);
  expect((await server.stop()).code).toBe(0);
});

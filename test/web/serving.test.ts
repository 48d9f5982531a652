import { createService, type RunningService, stacks } from '../support/web.js';

const SOURCE = `
  import { Bean, Configuration, Order, WebServer } from '@vernal/boot';
  import { HttpServerCustomizer } from '@vernal/autoconfigure/web';
  import { Middleware, middleware, route, Routes } from './stack.js';

  const mark = (name) => middleware((req, res) => res.setHeader('x-seen', (res.getHeader('x-seen') ?? '') + name));

  @Configuration()
  export class Web {
    @Bean(Middleware) unordered() { return mark('c'); }
    @Bean(Middleware) @Order(2) second() { return mark('b'); }
    @Bean(Middleware) @Order(1) first() { return mark('a'); }
    @Bean(HttpServerCustomizer) limit() { return { customize: (server) => (server.maxRequestsPerSocket = 777) }; }
  }

  @Routes
  export class Root {
    constructor(private readonly server: WebServer) {}
    register(app) {
      route(app, 'GET', '/where', ({ ip }) => ({ port: this.server.port, url: this.server.url, ip }));
      route(app, 'POST', '/echo', ({ body }) => body);
      route(app, 'GET', '/broken', () => { throw new Error('The shelf fell'); });
    }
  }

  @Routes('\${api.prefix:api}/notes/')
  export class Notes {
    async register(app) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      route(app, 'GET', '/', () => ({ notes: [] }));
    }
  }`;

describe.each(stacks)('%s', (stack) => {
  const service = createService(stack, SOURCE);

  describe('by default', () => {
    let server: RunningService;
    beforeAll(async () => void (server = await service.start()));
    afterAll(() => server.stop());

    test('a route can ask where the server listens', async () => {
      expect((await server.get('/where')).body).toMatchObject({ port: server.port, url: server.url });
      expect(server.output.stdout.match(/listening/gi)).toHaveLength(1);
      expect(server.output.stdout).toContain(`Listening on ${server.url}`);
    });

    test('routes that register late are served under their prefix, with or without a last slash', async () => {
      expect((await server.get('/api/notes')).body).toEqual({ notes: [] });
      expect((await server.get('/api/notes/')).body).toEqual({ notes: [] });
      expect((await server.get('/notes')).status).toBe(404);
    });

    test.each(['/where', '/api/notes', '/actuator/health', '/missing'])(
      'middleware runs in order for %s',
      async (path) => {
        expect((await server.get(path)).headers.get('x-seen')).toBe('abc');
      },
    );

    test('JSON is parsed up to 1 MB', async () => {
      expect((await server.post('/echo', { a: 1 })).body).toEqual({ a: 1 });
      expect((await server.post('/echo', { a: 'x'.repeat(1_000_000) })).status).toBe(200);
      const head = 'POST /echo HTTP/1.1\r\nHost: test\r\nContent-Type: application/json\r\n';
      const client = await server.open(`${head}Content-Length: 1048577\r\n\r\n${' '.repeat(1_048_577)}`);
      await client.receive('HTTP/1.1 413');
    });

    test("a server's error is logged without the query, a client's is not, and neither answer has a stack", async () => {
      const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{' };
      expect(await server.get('/echo', init)).toMatchObject({ status: 400, body: { statusCode: 400 } });
      const { status, body } = await server.get('/broken?token=hunter2');
      expect(status).toBe(500);
      expect(JSON.stringify(body)).not.toContain('app.js');
      await server.waitFor(/ERROR.*The shelf fell[^]*app\.[jt]s/);
      expect(server.output.stdout).toContain('/broken');
      expect(server.output.stdout).not.toMatch(/hunter2|\/echo|\/where/);
    });

    test("Node's server has the default keep-alive time, and what a customizer set", async () => {
      expect((await server.get('/where')).headers.get('keep-alive')).toBe('timeout=72, max=777');
    });

    test('forwarded headers are not believed', async () => {
      expect((await server.get('/where', { headers: { 'x-forwarded-for': '192.0.2.1' } })).body.ip).toBe('127.0.0.1');
    });
  });

  describe('with settings', () => {
    let server: RunningService;
    beforeAll(async () => {
      server = await service.start([
        '--api.prefix=/v2',
        '--server.address=localhost',
        '--server.max-http-request-body-size=1KB',
        '--server.max-http-request-header-size=2KB',
        '--server.keep-alive-timeout=9s',
        '--server.request-timeout=20s',
        '--server.forward-headers-strategy=native',
        '--server.accesslog.enabled=true',
      ]);
    });
    afterAll(() => server.stop());

    test('a prefix takes placeholders', async () => {
      expect((await server.get('/v2/notes')).status).toBe(200);
    });

    test('the limits hold', async () => {
      expect((await server.post('/echo', ['x'.repeat(1000)])).status).toBe(200);
      expect((await server.post('/echo', ['x'.repeat(1024)])).status).toBe(413);
      expect((await server.get('/where', { headers: { big: 'x'.repeat(2048) } })).status).toBe(431);
      expect((await server.get('/where')).headers.get('keep-alive')).toContain('timeout=9');
    });

    test('forwarded headers are believed', async () => {
      expect((await server.get('/where', { headers: { 'x-forwarded-for': '192.0.2.1' } })).body.ip).toBe('192.0.2.1');
    });

    test('the access log has the whole path and no query', async () => {
      await server.get('/v2/notes/?token=hunter2');
      await server.waitFor(/GET.*\/v2\/notes\/.*200/);
      expect(server.output.stdout).not.toContain('hunter2');
    });
  });

  test('@Routes works under standard decorators', async () => {
    const source = `
      import { Component, value } from '@vernal/boot';
      import { route, Routes } from './stack.js';
      @Routes('/a', { inject: [value('\${word:one}')] })
      export class A { constructor(private word) {} register(app) { route(app, 'GET', '/', () => [this.word]); } }
      @Routes('/b') @Component({ inject: [value('\${word:two}')] })
      export class B { constructor(private word) {} register(app) { route(app, 'GET', '/', () => [this.word]); } }
      @Routes
      export class C { register(app) { route(app, 'GET', '/c', () => ['three']); } }`;
    const server = await createService(stack, source, { decorators: 'standard' }).start();
    const bodies = await Promise.all(['/a', '/b', '/c'].map(async (path) => (await server.get(path)).body));
    expect(bodies).toEqual([['one'], ['two'], ['three']]);
    await server.stop();
  });
});

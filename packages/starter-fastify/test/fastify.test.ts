import { connect } from 'node:http2';
import { once } from 'node:events';
import { createService, request, type RunningService } from '../../../test/support/web.js';

describe('with beans of its own API', () => {
  const source = `
    import { Bean, Component, Configuration, Inject, Order, PreDestroy } from '@vernal/boot';
    import { FastifyApp, FastifyOptionsCustomizer, FastifyPlugin, Routes } from '@vernal/starter-fastify';

    @Component({ scope: 'request' })
    export class Visit { name = ''; @PreDestroy() end() { console.log('destroyed', this.name); } }

    @Component()
    export class Early {
      constructor(@Inject(FastifyApp) app, visit: Visit) {
        app.addHook('onRequest', async (request) => void (visit.name = request.url));
        app.addHook('onResponse', async () => {});
        app.addHook('onResponse', async () => console.log('responded', visit.name));
        app.addHook('onRequestAbort', async (_) => console.log('aborted', visit.name));
        app.addHook('onListen', async () => console.log('onListen'));
        app.addHook('onClose', async () => console.log('onClose'));
      }
    }

    @Component({ provides: [FastifyPlugin] }) @Order(3)
    export class AsClass { register(app) { return app.decorate('asClass', app.asAsync + 'c'); } }

    @Configuration()
    export class Plugins {
      @Bean(FastifyPlugin) @Order(1) callback() { return (app, _, done) => { app.decorate('asCallback', 'a'); setImmediate(done); }; }
      @Bean(FastifyPlugin) @Order(2) promise() { return async (app) => void app.decorate('asAsync', app.asCallback + 'b'); }
      @Bean(FastifyPlugin) nested() { return (app) => app.register(async (inner) => void inner.get('/nested', () => ['nested'])); }
      @Bean(FastifyOptionsCustomizer) ids() { return { async customize(options) { await new Promise(setImmediate); options.requestIdHeader = 'x-id'; } }; }
    }

    @Routes('/private')
    export class Private {
      register(app) {
        app.addHook('onRequest', async (_, reply) => reply.code(401).send());
        app.get('/', () => ['secret']);
      }
    }

    @Routes()
    export class Public {
      constructor(private readonly visit: Visit) {}
      register(app) {
        const streams = [];
        app.addHook('preClose', async () => streams.forEach((stream) => stream.end('goodbye')));
        app.get('/stream', (_, reply) => { reply.hijack().raw.write('hello'); streams.push(reply.raw); });
        app.get('/decorated', () => [app.asClass]);
        app.get('/name', () => [this.visit.name]);
        app.get('/inject', async () => [...(await app.inject('/name?inner')).json(), this.visit.name]);
        app.get('/quiet', { logLevel: 'error' }, ({ log }) => { log.warn('unheard'); log.error('heard'); return []; });
        app.get('/log', ({ log }) => { log.debug('unheard'); log.child({ shelf: 7 }).info({ books: 3 }, 'Took %s', 'stock'); return [log.level]; });
      }
    }`;
  const service = createService('fastify', source);
  let server: RunningService;
  beforeAll(async () => void (server = await service.start()));
  afterAll(() => server.stop());

  test('plugins of each form apply in order, to every route', async () => {
    expect((await server.get('/decorated')).body).toEqual(['abc']);
    expect((await server.get('/nested')).body).toEqual(['nested']);
  });

  test("a component's hooks stay in its own plugin scope", async () => {
    expect((await server.get('/private')).status).toBe(401);
    expect((await server.get('/name')).status).toBe(200);
  });

  test('the first hook and the last are in the request scope', async () => {
    expect((await server.get('/name?hooks')).body).toEqual(['/name?hooks']);
    await server.waitFor(/responded \/name\?hooks\n[^]*destroyed \/name\?hooks/);
    const client = await server.open(request('/stream?left'));
    await client.receive('hello');
    client.socket.destroy();
    await server.waitFor(/aborted \/stream\?left\n[^]*destroyed \/stream\?left/);
  });

  test('an injected request has a scope of its own', async () => {
    expect((await server.get('/inject')).body).toEqual(['/name?inner', '/inject']);
    await server.waitFor(/destroyed \/name\?inner/);
  });

  test("request.log takes pino's calls and writes to the application's log", async () => {
    expect((await server.get('/log', { headers: { 'x-id': 'r-42' } })).body).toEqual(['info']);
    await server.get('/quiet');
    await server.waitFor(/INFO.*Took stock.*r-42.*shelf.*7.*books.*3[^]*ERROR.*heard/);
    expect(server.output.stdout).not.toContain('unheard');
  });

  test('preClose can end a stream so that the drain finishes, and the other hooks run once', async () => {
    const own = await service.start(['--vernal.lifecycle.timeout-per-shutdown-phase=10m']);
    const client = await own.open(request('/stream'));
    await client.receive('hello');
    const { code, stdout } = await own.stop();
    expect(await client.closed).toContain('goodbye');
    expect(stdout.match(/onListen|onClose/g)).toEqual(['onListen', 'onClose']);
    expect(code).toBe(0);
  });
});

test("the application's own instance is served and drained, over HTTP/2 too", async () => {
  const source = `
    import { Bean, Component, Configuration } from '@vernal/boot';
    import { FastifyApp, Routes } from '@vernal/starter-fastify';
    import fastify from 'fastify';
    import { released } from './stack.js';
    @Component({ scope: 'request' }) export class Visit { name = 'scoped'; }
    @Configuration() export class Own { @Bean(FastifyApp) app() { return fastify({ http2: true }).decorate('whose', 'own'); } }
    @Routes() export class Home {
      constructor(private readonly visit: Visit) {}
      register(app) { app.get('/', async () => { console.log('began'); await released; return app.whose + ' ' + this.visit.name; }); }
    }`;
  const service = createService('fastify', source, { libraries: ['fastify'] });
  const server = await service.start(['--vernal.lifecycle.timeout-per-shutdown-phase=10m']);
  const session = connect(server.url);
  const answer = session.request({ ':path': '/' }).toArray();
  await server.waitFor(/began/);
  const exited = server.stop();
  await once(session, 'goaway');
  server.release();
  expect(String(await answer)).toBe('own scoped');
  expect((await exited).code).toBe(0);
});

test('a plugin bean of the wrong shape fails the start', async () => {
  const source = `
    import { Component } from '@vernal/boot';
    import { FastifyPlugin } from '@vernal/starter-fastify';
    @Component({ provides: [FastifyPlugin] }) export class Odd {}`;
  const { code, stderr } = await createService('fastify', source).launch().exited;
  expect(stderr).toContain('must be a plugin function, or have a method register(app)');
  expect(code).toBe(1);
});

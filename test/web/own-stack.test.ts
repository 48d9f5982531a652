import { createProject } from '../support/project.js';
import { clientOf, LOOPBACK } from '../support/web.js';

/** A whole stack on Node's own server. It plays the system's refusals, and otherwise listens on loopback. */
const STACK = `
  import { AutoConfiguration, ConditionalOnWebApplication } from '@vernal/autoconfigure';
  import * as web from '@vernal/autoconfigure/web';
  import { Component } from '@vernal/boot';

  export const Routes = web.createRoutesDecorator('plain');
  export class PlainStack { name = 'plain'; }

  @Component({ inject: [web.HttpServerFactory, web.RouteGroups, web.HealthRoutes, web.RequestScope] })
  export class PlainAdapter extends web.WebServerAdapter {
    handlers = new Map();
    constructor(factory, private groups, health, scope) {
      super();
      this.server = factory.create((req, res) => scope.run(req, res, async () => {
        if (!req.url.startsWith(health.path)) return res.end(this.handlers.get(req.url)());
        const { status, headers, body } = await health.answer(req.url.slice(health.path.length + 1));
        res.writeHead(status, headers).end(body);
      }));
    }
    prepare() {
      for (const group of this.groups.of('plain')) group.register((path, it) => this.handlers.set(group.prefix + path, it));
    }
    listen({ host, port }) {
      console.log('asked for', host, port);
      const [refused, code] = process.env.REFUSE?.split(' ') ?? [];
      if (host === refused) throw Object.assign(new Error(code), { code });
      return super.listen({ host: '127.0.0.1', port: 0 });
    }
  }

  @AutoConfiguration({ imports: [web.WebServerConfiguration, PlainAdapter] })
  @ConditionalOnWebApplication('plain')
  export class PlainAutoConfiguration {}`;

const project = createProject(
  {
    'src/stack.ts': STACK,
    'src/main.ts': `
      import { Application, bootstrap, Component } from '@vernal/boot';
      import { Routes } from './stack.js';
      let visits = 0;
      @Component({ scope: 'request' }) class Visit { id = ++visits; }
      @Routes('/a') class Home { constructor(private visit: Visit) {} register(add) { add('/b', () => 'visit ' + this.visit.id); } }
      @Application({ scan: false, imports: [Visit, Home] }) class Service {}
      console.log('ready on', (await bootstrap(Service)).environment.getProperty('local.server.port'));`,
  },
  {
    manifest: {
      dependencies: { '@vernal/autoconfigure': '*' },
      vernal: {
        factories: {
          WebStack: ['./dist/stack.js#PlainStack'],
          AutoConfiguration: ['./dist/stack.js#PlainAutoConfiguration'],
        },
      },
    },
  },
);

test("a third party's stack gets routes, the request scope, health and a clean stop", async () => {
  const server = project.start({ env: LOOPBACK });
  const { get } = clientOf(Number((await server.waitFor(/ready on (\d+)/))[1]));
  expect([(await get('/a/b')).body, (await get('/a/b')).body]).toEqual(['visit 1', 'visit 2']);
  expect((await get('/actuator/health/readiness')).body).toEqual({ status: 'UP' });
  server.child.kill('SIGTERM');
  expect((await server.exited).code).toBe(0);
});

test('the default is port 8080 of every interface, over IPv4 alone where there is no IPv6', async () => {
  const server = project.start({ env: { REFUSE: ':: EAFNOSUPPORT' } });
  await server.waitFor(/ready on/);
  expect(server.output.stdout).toMatch(/asked for :: 8080\nasked for 0\.0\.0\.0 8080\n/);
});

test.each([
  [{ REFUSE: ':: EACCES', SERVER_PORT: '80' }, /not allowed to open port 80\.[^]*SERVER_PORT[^]*below 1024/],
  [
    { REFUSE: '192.0.2.1 EADDRNOTAVAIL', SERVER_ADDRESS: '192.0.2.1' },
    /192\.0\.2\.1 is not an address of this machine\.[^]*SERVER_ADDRESS[^]*Set server\.address/,
  ],
])('a refusal is explained: %j', async (env, report) => {
  const { code, stderr } = await project.run({ env });
  expect(stderr).toMatch(report);
  expect(code).toBe(1);
});

test('an application with no web stack loads none of this', async () => {
  const main = `
    import { createRequire } from 'node:module';
    import { Application, bootstrap } from '@vernal/boot';
    @Application() class Tool {}
    await bootstrap(Tool);
    console.log(Object.keys(createRequire(import.meta.url).cache).join(' '));`;
  const manifest = { dependencies: { '@vernal/autoconfigure': '*' } };
  const { stdout } = await createProject({ 'src/main.ts': main }, { manifest }).run();
  expect(stdout).toMatch(/autoconfigure.dist/);
  expect(stdout).not.toMatch(/dist.web\.js/);
});

import { createService, request, type RunningService, stacks } from '../support/web.js';

const SOURCE = `
  import { Bean, Component, Configuration, Order, PreDestroy } from '@vernal/boot';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { Middleware, middleware, released, route, Routes } from './stack.js';

  @Component({ scope: 'request' })
  export class Visit {
    name = 'nobody';
    @PreDestroy() end() { console.log('destroyed', this.name + '.'); }
  }

  @Configuration()
  export class Web {
    @Bean(Middleware) @Order(-1)
    naming(visit: Visit) {
      return middleware((req, res) => {
        visit.name = req.url.split('?')[1];
        res.on('finish', () => console.log('finished', visit.name + '.'));
        res.on('close', () => console.log('closed', visit.name + '.'));
      });
    }
  }

  @Routes()
  export class Pages {
    constructor(private readonly visit: Visit) {}
    register(app) {
      const { visit } = this;
      route(app, 'POST', '/body', async ({ body }) => { await sleep(body.delay); return [visit.name]; });
      route(app, 'GET', '/events', ({ req, res }) => {
        req.on('data', () => console.log('chunk', visit.name + '.')).on('end', () => res.end('got ' + visit.name));
      });
      route(app, 'GET', '/broken', () => { throw new Error('Broken'); });
      route(app, 'GET', '/stream', ({ res }) => void res.write('first'));
      route(app, 'GET', '/never', () => void console.log('began', visit.name + '.'));
      route(app, 'GET', '/slow', async () => {
        console.log('began', visit.name + '.');
        await released;
        console.log('went on as', visit.name + '.');
        return ['late'];
      });
    }
  }`;

describe.each(stacks)('%s', (stack) => {
  const service = createService(stack, SOURCE);
  let server: RunningService;
  beforeAll(async () => void (server = await service.start(['--server.aborted-request-timeout=10m'])));
  afterAll(async () => {
    const { code, stdout } = await server.stop();
    const destroyed = stdout.match(/destroyed .*/g)!;
    expect(new Set(destroyed).size).toBe(destroyed.length);
    expect(code).toBe(0);
  });

  test('requests that overlap, each with a body, keep their own beans from first to last', async () => {
    const names = Array.from({ length: 60 }, (_, index) => `n${index}`);
    const post = (name: string, index: number) =>
      server.post(`/body?${name}`, { delay: index % 7, pad: 'x'.repeat(100_000) });
    expect((await Promise.all(names.map(post))).flatMap(({ body }) => body)).toEqual(names);
    for (const name of names)
      await server.waitFor(new RegExp(`finished ${name}\\.[^]*closed ${name}\\.[^]*destroyed ${name}\\.`));
  });

  test('listeners of the request stream are in the scope', async () => {
    const client = await server.open('GET /events?raw HTTP/1.1\r\nHost: test\r\nContent-Length: 2\r\n\r\na');
    await server.waitFor(/chunk raw\./);
    client.socket.write('b');
    await client.receive('got raw');
  });

  test.each(['broken', 'missing'])('/%s has a scope that closes', async (name) => {
    expect((await server.get(`/${name}?${name}`)).status).toBeGreaterThan(400);
    await server.waitFor(new RegExp(`destroyed ${name}\\.`));
  });

  test('a handler keeps its beans after its client has gone, until it answers', async () => {
    const client = await server.open(request('/slow?left'));
    await server.waitFor(/began left\./);
    client.socket.destroy();
    await server.waitFor(/closed left\./);
    await server.post('/body?between', { delay: 5 });
    server.release();
    await server.waitFor(/went on as left\.[^]*destroyed left\./);
  });

  test('a stream that the client leaves closes its scope', async () => {
    const client = await server.open(request('/stream?viewer'));
    await client.receive('first');
    client.socket.destroy();
    await server.waitFor(/destroyed viewer\./);
  });

  test('an upload that breaks off closes its scope', async () => {
    const head = 'POST /body?upload HTTP/1.1\r\nHost: test\r\nContent-Type: application/json\r\nContent-Length: 9';
    (await server.open(`${head}\r\n\r\n{`)).socket.end();
    await server.waitFor(/destroyed upload\./);
  });

  test('aborted requests that are never answered, pipelined ones too, close their scopes in the end', async () => {
    const impatient = await service.start(['--server.aborted-request-timeout=10ms']);
    const client = await impatient.open(request('/never?first') + request('/never?queued'));
    await impatient.waitFor(/began queued\./);
    client.socket.destroy();
    await impatient.waitFor(/destroyed first\./);
    await impatient.waitFor(/destroyed queued\./);
    await impatient.stop();
  });

  test('with no request-scoped bean, no scope is opened', async () => {
    const source = `
      import { ApplicationContext } from '@vernal/boot';
      import { route, Routes } from './stack.js';
      @Routes() export class Home {
        constructor(context: ApplicationContext) { context.openScope = () => { throw new Error('Opened'); }; }
        register(app) { route(app, 'GET', '/', () => ['home']); }
      }`;
    const plain = await createService(stack, source).start();
    expect((await plain.get('/')).body).toEqual(['home']);
    await plain.stop();
  });
});

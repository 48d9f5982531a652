import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { freePort } from '../support/servers.js';
import { clientOf, createService, stacks } from '../support/web.js';

const SOURCE = `
  import { Component, Environment, Lifecycle, Listener, PostConstruct, PreDestroy } from '@vernal/boot';
  import { WebServerInitializedEvent } from '@vernal/boot';
  import { released, route, Routes } from './stack.js';

  @Component() @Lifecycle()
  export class Cache {
    constructor(private readonly environment: Environment) {}
    async start() {
      if (!this.environment.getProperty('slow')) return;
      console.log('warming');
      const alive = setInterval(() => {}, 1000);
      await released;
      clearInterval(alive);
    }
    stop() {}
    @Listener(WebServerInitializedEvent)
    opened({ webServer }) {
      console.log('event', webServer.port, this.environment.getProperty('local.server.port'));
      if (this.environment.getProperty('bad-listener')) throw new Error('No registry');
    }
    @PreDestroy() close() { console.log('destroyed'); }
  }

  @Routes()
  export class Home {
    constructor(private readonly environment: Environment) {}
    register(app) {
      console.log('registered');
      if (this.environment.getProperty('bad-routes')) throw new Error('No such template');
      route(app, 'GET', '/', () => ['home']);
    }
  }`;

describe.each(stacks)('%s', (stack) => {
  const service = createService(stack, SOURCE);

  test('the port opens once every bean has started, and is then published', async () => {
    const client = clientOf(await freePort());
    const server = service.launch(['--slow=true', `--server.port=${client.port}`]);
    await server.waitFor(/warming/);
    await expect(client.open()).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    server.release();
    await server.waitFor(new RegExp(`event ${client.port} ${client.port}`));
    expect((await client.get('/')).body).toEqual(['home']);
    await server.waitFor(/ready on/);
    expect((await server.stop()).code).toBe(0);
  });

  test('port -1 sets the routes up and opens nothing, so the process ends by itself', async () => {
    const { code, stdout } = await service.launch(['--server.port=-1']).exited;
    expect(stdout).toMatch(/registered[^]*ready on undefined[^]*destroyed/);
    expect(code).toBe(0);
  });

  test('a port in use is explained', async () => {
    const other = createServer().listen(0, '127.0.0.1');
    await once(other, 'listening');
    const { port } = other.address() as AddressInfo;
    const { code, stdout, stderr } = await service.launch([`--server.port=${port}`]).exited;
    other.close();
    expect(stderr).toContain(`Port ${port} of 127.0.0.1 is already in use.`);
    expect(stderr).toContain('command-line argument --server.port');
    expect(stderr).toContain('set server.port to another port');
    expect(stderr).not.toContain('node:net');
    expect(stdout).toContain('destroyed');
    expect(code).toBe(1);
  });

  test.each([
    ['--bad-listener=true', 'No registry'],
    ['--bad-routes=true', 'No such template'],
  ])('%s fails the start and leaves nothing running', async (argument, message) => {
    const main = `
      import { Application, bootstrap } from '@vernal/boot';
      @Application() class Service {}
      await bootstrap(Service).catch((error) => console.log('caught', error.message));`;
    const { stdout } = await createService(stack, SOURCE, { files: { 'src/main.ts': main } }).launch([argument]).exited;
    expect(stdout).toMatch(new RegExp(`destroyed[^]*caught .*${message}`));
  });

  test('a @Routes class with no register method is named', async () => {
    const source = `import { Routes } from './stack.js'; @Routes() export class Empty {}`;
    const { code, stderr } = await createService(stack, source).launch().exited;
    expect(stderr).toContain('Empty is marked @Routes, so it needs a method register(app).');
    expect(code).toBe(1);
  });
});

test('bad server settings are reported together', async () => {
  const args = ['--server.port=65536', '--server.shutdown=soon', '--server.max-http-request-body-size=0'];
  const { code, stderr } = await createService('fastify', '').launch(args).exited;
  expect(stderr).toContain('server.port must be a port up to 65535');
  expect(stderr).toContain('server.shutdown must be one of graceful, immediate');
  expect(stderr).toContain('server.max-http-request-body-size must be a size above zero');
  expect(code).toBe(1);
});

describe('with both stacks installed', () => {
  const source = `
    import { createRequire } from 'node:module';
    import * as fastify from '@vernal/starter-fastify';
    import * as express from '@vernal/starter-express';
    @fastify.Routes() export class FastifyHome { register(app) { app.get('/', () => ['fastify']); } }
    @express.Routes() export class ExpressHome { register(app) { app.get('/', (_, res) => res.json(['express'])); } }
    process.on('exit', () => {
      const files = Object.keys(createRequire(import.meta.url).cache);
      console.log('loaded:', ['fastify', 'express'].filter((it) => files.some((file) => file.includes('/node_modules/' + it + '/'))).join());
    });`;
  const service = createService('fastify', source, { starters: ['express'] });

  test.each(stacks)('choosing %s loads only that one, and warns of the routes of the other', async (stack) => {
    const server = await service.start([`--vernal.main.web-application-type=${stack}`]);
    expect((await server.get('/')).body).toEqual([stack]);
    const { stdout } = await server.stop();
    expect(stdout).toContain(`loaded: ${stack}\n`);
    expect(stdout).toContain(`${stack === 'fastify' ? 'ExpressHome' : 'FastifyHome'} is not served`);
  });

  test('choosing none loads neither', async () => {
    const { code, stdout } = await service.launch(['--vernal.main.web-application-type=none']).exited;
    expect(stdout).toContain('loaded: \n');
    expect(code).toBe(0);
  });
});

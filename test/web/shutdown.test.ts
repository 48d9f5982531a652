import { createService, request, stacks } from '../support/web.js';

const SIZE = 32 * 1024 * 1024;

const SOURCE = `
  import { HttpServerCustomizer } from '@vernal/autoconfigure/web';
  import { Component, PreDestroy } from '@vernal/boot';
  import { released, route, Routes } from './stack.js';

  @Component()
  export class Pool { @PreDestroy() close() { console.log('pool closed'); } }

  @Component()
  export class Upgrades extends HttpServerCustomizer {
    customize(server) { server.on('upgrade', (_, socket) => socket.write('HTTP/1.1 101 Switching\\r\\n\\r\\n')); }
  }

  @Routes()
  export class Pages {
    constructor(pool: Pool) {}
    register(app) {
      route(app, 'GET', '/quick', () => ['quick']);
      route(app, 'GET', '/big', () => Buffer.alloc(${SIZE}, 'x'));
      route(app, 'GET', '/slow', async () => { console.log('began'); await released; console.log('answered'); return ['slow']; });
      route(app, 'GET', '/stream', async ({ res }) => { res.write('first'); await released; res.end('last'); });
    }
  }`;

/** So that a connection left open shows as a hang, not as a late success. */
const PATIENT = ['--vernal.lifecycle.timeout-per-shutdown-phase=10m', '--server.keep-alive-timeout=10m'];

describe.each(stacks)('%s on SIGTERM', (stack) => {
  const service = createService(stack, SOURCE);

  test('closes the port and idle connections, finishes what is under way, and only then destroys beans', async () => {
    const server = await service.start(PATIENT);
    const [idle, silent, slow, stream, late] = await Promise.all([
      server.open(request('/quick')),
      server.open(),
      server.open(request('/slow')),
      server.open(request('/stream')),
      server.open('GET /actuator/health/readiness HTTP/1.1\r\n'),
    ]);
    await Promise.all([idle.receive('quick'), stream.receive('first'), server.waitFor(/began/)]);
    await server.get('/quick');

    const exited = server.stop();
    await Promise.all([server.refusing(), idle.closed, silent.closed]);
    late.socket.write('Host: test\r\n\r\n');
    expect(await late.closed).toMatch(/^HTTP\/1.1 503[^]*connection: close[^]*OUT_OF_SERVICE/i);
    expect(server.output.stdout).not.toContain('pool closed');

    server.release();
    expect(await slow.closed).toMatch(/^HTTP\/1.1 200[^]*connection: close[^]*\["slow"\]$/i);
    expect(await stream.closed).toMatch(/last\r\n0\r\n\r\n$/);
    const { code, stdout } = await exited;
    expect(stdout).toMatch(/answered[^]*pool closed/);
    expect(code).toBe(0);
  });

  test('lets a slow client read all of a response that has already ended', async () => {
    const server = await service.start(PATIENT);
    const client = await server.open(request('/big'));
    await client.receive('xxx');
    client.socket.pause();
    const exited = server.stop();
    await server.refusing();
    client.socket.resume();
    expect((await client.closed).split('\r\n\r\n')[1]!.length).toBe(SIZE);
    expect((await exited).code).toBe(0);
  });

  test('cuts streams and upgraded connections at the deadline, and says so', async () => {
    const server = await service.start(['--vernal.lifecycle.timeout-per-shutdown-phase=1s']);
    const stream = await server.open(request('/stream'));
    const upgraded = await server.open('GET / HTTP/1.1\r\nHost: test\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n');
    await Promise.all([stream.receive('first'), upgraded.receive('101')]);
    const { code, stdout } = await server.stop();
    expect(await stream.closed).not.toContain('last');
    expect(stdout).toMatch(/GracefulShutdown[^]*Cutting the connections[^]*pool closed/);
    expect(code).toBe(1);
  });

  test('waits for nothing with server.shutdown=immediate', async () => {
    const server = await service.start([...PATIENT, '--server.shutdown=immediate']);
    const slow = await server.open(request('/slow'));
    await server.waitFor(/began/);
    expect((await server.stop()).code).toBe(0);
    expect(await slow.closed).toBe('');
  });
});

import { Component } from '@vernal/boot';
import { Controller, Get } from '@vernal/starter-rest';
import { gate } from '../../../test/support/in-process-web.js';
import { freePort } from '../../../test/support/servers.js';
import { stacks } from '../../../test/support/web.js';
import { INCLUDE, serveActuator } from './support.js';

const PORT = 'management.server.port';

@Controller()
class Slow {
  readonly began = gate();
  readonly mayEnd = gate();

  @Get('/slow') async slow() {
    this.began.open();
    await this.mayEnd.opened;
    return 'done';
  }
}

test.each(stacks)('on %s the endpoints move to their port, which answers probes during the drain', async (stack) => {
  const app = await serveActuator(stack, [Slow], { [PORT]: 0, [INCLUDE]: 'info' }, ['rest']);
  const { context, main, get } = app;
  expect(context.environment.getProperty('local.management.port', Number)).toBe(app.port);
  for (const path of ['/actuator/health', '/actuator/info']) {
    expect([(await get(path)).status, (await main.get(path)).status]).toEqual([200, 404]);
  }
  expect((await get('/slow')).status).toBe(404);

  const slow = context.getBean(Slow);
  const answer = main.get('/slow');
  await slow.began.opened;
  const closed = context.close();
  await main.refusing();
  expect(await get('/actuator/health/readiness')).toMatchObject({ status: 503, body: { status: 'OUT_OF_SERVICE' } });
  expect((await get('/actuator/health/liveness')).status).toBe(200);
  slow.mayEnd.open();
  expect((await answer).status).toBe(200);
  await closed;
  await app.refusing();
  expect(context.shutdownProblems).toEqual([]);
});

test('with no web stack it answers while tracked work ends, and a silent client does not hold the stop', async () => {
  const app = await serveActuator(undefined, [], { [INCLUDE]: 'prometheus' });
  const [stopping, mayEnd] = [gate(), gate()];
  void app.context.track('an import', async (signal) => {
    signal.addEventListener('abort', stopping.open);
    await mayEnd.opened;
  });
  app.open('GET /actuator/health HTTP/1.1\r\n');
  const closed = app.context.close();
  await stopping.opened;
  expect((await app.get('/actuator/health/readiness')).status).toBe(503);
  expect((await app.get('/actuator/prometheus')).status).toBe(200);
  mayEnd.open();
  await closed;
  await app.refusing();
  expect(app.context.shutdownProblems).toEqual([]);
});

test('-1 serves nothing, and the main port as the management port changes nothing', async () => {
  expect((await (await serveActuator('fastify', [], { [PORT]: -1 })).get('/actuator/health')).status).toBe(404);
  const port = await freePort();
  const { main } = await serveActuator('fastify', [], { [PORT]: port, 'server.port': port });
  expect((await main.get('/actuator/health')).status).toBe(200);
});

test('requests that it cannot serve get a 4xx', async () => {
  const settings = { [INCLUDE]: 'loggers', 'management.endpoints.access.default': 'unrestricted' };
  const { get, post } = await serveActuator(undefined, [], { ...settings, 'management.server.base-path': '/ops' });
  const path = '/ops/actuator/loggers/ROOT';
  const json = { 'content-type': 'application/json' };
  const answers = await Promise.all([
    get(path, { method: 'HEAD' }),
    get('/actuator/health'),
    get('/ops/actuator/loggers/%zz'),
    get(path, { method: 'PUT' }),
    get(path, { method: 'POST', body: '{}' }),
    get(path, { method: 'POST', body: '{', headers: json }),
    post(path, { configuredLevel: 'x'.repeat(100_000) }),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([200, 404, 404, 405, 415, 400, 413]);
});

test('a port that is taken fails the start and names the setting', async () => {
  const { port } = await serveActuator(undefined, []);
  const message = `Port ${port} of 127.0.0.1 is already in use. Check management.server.port`;
  await expect(serveActuator(undefined, [], { [PORT]: port })).rejects.toThrow(message);
});

test('a start that fails later closes the port again', async () => {
  @Component()
  class Failing {
    onApplicationEvent(event: object) {
      if (event.constructor.name === 'ApplicationStartedEvent') throw new Error('too late');
    }
  }
  const port = await freePort();
  await expect(serveActuator(undefined, [Failing], { [PORT]: port })).rejects.toThrow('too late');
  expect((await serveActuator(undefined, [], { [PORT]: port })).port).toBe(port);
});

test.each([
  [{ 'management.server.address': '127.0.0.1' }, 'Set management.server.port to a port of its own'],
  [{ [PORT]: 0, 'management.server.ssl.enabled': true }, 'management.server.ssl'],
])('%j would leave the endpoints more open than it says, and fails the start', async (settings, message) => {
  await expect(serveActuator('fastify', [], settings)).rejects.toThrow(message);
});

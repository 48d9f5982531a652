import { Component } from '@vernal/boot';
import {
  DeleteOperation,
  Endpoint,
  type EndpointRequest,
  EndpointResponse,
  ReadOperation,
  WriteOperation,
} from '@vernal/starter-actuator';
import { stacks } from '../../../test/support/web.js';
import { INCLUDE, serveActuator } from './support.js';

@Endpoint('features')
class Features {
  readonly #flags = new Map<string, unknown>([['dark', false]]);

  @ReadOperation list() {
    return new EndpointResponse(200, [...this.#flags.keys()].join(), 'text/plain');
  }

  @ReadOperation('/:name') async read({ params }: EndpointRequest) {
    if (params.name === 'broken') throw new Error('private detail');
    return this.#flags.get(params.name!);
  }

  @WriteOperation('/:name') write({ params, body }: EndpointRequest) {
    this.#flags.set(params.name!, body);
  }

  @DeleteOperation('/:name') delete({ params }: EndpointRequest) {
    this.#flags.delete(params.name!);
  }
}

async function servedWith(settings: Record<string, string | boolean>) {
  const { get } = await serveActuator(undefined, [Features], settings);
  const ids = ['health', 'info', 'env', 'prometheus', 'features'];
  const statuses = await Promise.all(ids.map(async (id) => (await get(`/actuator/${id}`)).status));
  return ids.filter((_, index) => statuses[index] !== 404).join(' ');
}

test.each([
  [{}, 'health'],
  [{ [INCLUDE]: 'info, features' }, 'health info features'],
  [{ [INCLUDE]: '*', 'management.endpoints.web.exposure.exclude': 'env,health' }, 'info prometheus features'],
  [{ [INCLUDE]: 'env,info', 'management.endpoint.env.access': 'none' }, 'health info'],
  [{ [INCLUDE]: 'info', 'management.endpoint.health.enabled': false }, 'info'],
  [
    { [INCLUDE]: '*', 'management.endpoints.access.default': 'none', 'management.endpoint.info.access': 'read-only' },
    'info',
  ],
])('with %j the endpoints are: %s', async (settings, expected) => {
  expect(await servedWith(settings)).toBe(expected);
});

test.each([
  {},
  { 'management.endpoint.loggers.access': 'unrestricted', 'management.endpoints.access.max-permitted': 'read-only' },
])('with %j a log level cannot be changed', async (settings) => {
  const { get, post } = await serveActuator(undefined, [], { [INCLUDE]: 'loggers', ...settings });
  expect(await post('/actuator/loggers/ROOT', { configuredLevel: 'OFF' })).toMatchObject({
    status: 405,
    body: { message: expect.stringContaining('management.endpoint.loggers.access') },
  });
  expect((await get('/actuator/loggers/ROOT')).body.effectiveLevel).not.toBe('OFF');
});

test.each([...stacks, undefined])(
  "the application's own endpoint reads, writes and deletes on the stack %s",
  async (stack) => {
    const { get, post, log } = await serveActuator(stack, [Features], {
      [INCLUDE]: 'features',
      'management.endpoint.features.access': 'unrestricted',
      'management.endpoints.web.base-path': 'manage/',
      'management.endpoints.web.path-mapping.features': 'flags',
    });
    expect(await get('/manage/flags/dark')).toMatchObject({ status: 200, body: false });
    expect((await post('/manage/flags/a%20b', { on: true })).status).toBe(204);
    expect((await get('/manage/flags/dark', { method: 'DELETE' })).status).toBe(204);
    expect([(await get('/manage/flags')).body, (await get('/manage/flags/dark')).status]).toEqual(['a b', 404]);
    expect((await get('/manage/flags/broken')).body).toEqual({ statusCode: 500, message: 'Internal Server Error' });
    expect(log.map(({ message }) => message)).toContain('The endpoint features failed');
    expect((await get('/manage/health')).status).toBe(200);
  },
);

test('an id that is no endpoint is a warning', async () => {
  const { context } = await serveActuator(undefined, [], { [INCLUDE]: 'promethus' });
  expect(context.warnings.all).toMatchObject([
    { code: 'UNKNOWN_ENDPOINT', fix: expect.stringContaining('prometheus') },
  ]);
});

test('every mistake in an endpoint is in the one report', async () => {
  @Endpoint('My Flags')
  class BadId {}
  @Endpoint('features')
  class Twin {}
  @Endpoint('empty')
  class Empty {}
  @Component()
  class Unmarked {
    @ReadOperation() read() {}
  }
  const error = await serveActuator(undefined, [Features, BadId, Twin, Empty, Unmarked]).catch((it: Error) => it);
  for (const text of [
    'Its id must hold only',
    'Features has the id "features" too',
    'no operation',
    'is no endpoint',
  ]) {
    expect(String(error)).toContain(text);
  }
});

test('an endpoint fails the start where the actuator is not applied', async () => {
  const excluded = { 'vernal.autoconfigure.exclude': 'ActuatorAutoConfiguration' };
  await expect(serveActuator(undefined, [Features], excluded)).rejects.toThrow('@vernal/starter-actuator');
});

import { Component } from '@vernal/boot';
import * as express from '@vernal/starter-express';
import * as fastify from '@vernal/starter-fastify';
import { serve } from '../support/in-process-web.js';
import { stacks } from '../support/web.js';

const FAILURES = {
  error: () => Object.assign(new Error('secret'), { code: 'secret' }),
  text: () => 'secret',
  object: () => ({ detail: 'secret' }),
  upstream: () => Object.assign(new Error('secret'), { statusCode: 502 }),
  exposed: () => Object.assign(new Error('Back at noon'), { statusCode: 503, expose: true }),
  client: () => Object.assign(new Error('No such note'), { statusCode: 404 }),
};

@fastify.Routes()
class OnFastify {
  register(app) {
    app.get('/fail/:kind', ({ params }) => Promise.reject(FAILURES[params.kind]()));
    app.get('/from', ({ ip, protocol }) => [ip, protocol]);
  }
}

@express.Routes()
class OnExpress {
  register(router) {
    router.get('/fail/:kind', ({ params }) => Promise.reject(FAILURES[params.kind]()));
    router.get('/from', ({ ip, protocol }, response) => response.json([ip, protocol]));
  }
}

describe.each(stacks)('%s', (stack) => {
  const routes = [stack === 'fastify' ? OnFastify : OnExpress];

  test('an unhandled 5xx is logged once and tells the client nothing', async () => {
    const { get, log } = await serve(stack, routes);
    for (const kind of ['error', 'text', 'object']) {
      const error = 'Internal Server Error';
      expect((await get(`/fail/${kind}`)).body).toEqual({ statusCode: 500, error, message: error });
    }
    expect((await get('/fail/upstream')).body).toEqual({
      statusCode: 502,
      error: 'Bad Gateway',
      message: 'Bad Gateway',
    });
    expect(log.filter(({ level }) => level === 'error')).toHaveLength(4);
    expect(await get('/fail/exposed')).toMatchObject({ status: 503, body: { message: 'Back at noon' } });
    expect(await get('/fail/client')).toMatchObject({ status: 404, body: { message: 'No such note' } });
  });

  test.each([
    [undefined, '192.0.2.66, 198.51.100.7', ['198.51.100.7', 'https']],
    [undefined, '192.0.2.66, 198.51.100.7, 10.1.2.3, fd00::1', ['198.51.100.7', 'https']],
    ['loopback,198.51.100.0/24', '192.0.2.66, 198.51.100.7', ['192.0.2.66', 'https']],
    ['10.0.0.0/8', '192.0.2.66', ['127.0.0.1', 'http']],
    ['0.0.0.0/0,::/0', '192.0.2.66, 2001:db8::1, 198.51.100.7', ['192.0.2.66', 'https']],
  ])('with trusted proxies %s, X-Forwarded-For: %s gives %j', async (proxies, chain, expected) => {
    const settings = {
      'server.forward-headers-strategy': 'native',
      ...(proxies && { 'server.trusted-proxies': proxies }),
    };
    const { get } = await serve(stack, routes, { settings });
    const headers = { 'x-forwarded-for': chain, 'x-forwarded-proto': 'https' };
    expect((await get('/from', { headers })).body).toEqual(expected);
  });
});

test.each(['proxy.example', '10.0.0.0/33', '10.0.0'])('%s is refused as a trusted proxy', async (value) => {
  const settings = { 'server.trusted-proxies': value };
  await expect(serve('fastify', [], { settings })).rejects.toThrow(/server\.trusted-proxies.*an IP address/s);
});

test("on Fastify, what the application's error handler or an onSend hook throws is hidden too", async () => {
  @Component({ provides: [fastify.FastifyPlugin] })
  class Errors {
    register(app) {
      app.setErrorHandler((error, _, reply) =>
        error.statusCode === 404 ? reply.send(['own']) : Promise.reject(error),
      );
      app.get('/on-send', { onSend: () => Promise.reject(new Error('secret')) }, () => []);
    }
  }
  @Component()
  class NoOverride extends fastify.FastifyOptionsCustomizer {
    customize(options) {
      options.allowErrorHandlerOverride = false;
    }
  }
  const { get } = await serve('fastify', [OnFastify, Errors, NoOverride]);

  expect((await get('/fail/client')).body).toEqual(['own']);
  for (const path of ['/fail/error', '/on-send']) {
    expect(await get(path)).toMatchObject({ status: 500, body: { message: 'Internal Server Error' } });
  }
});

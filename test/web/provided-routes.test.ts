import { Readable } from 'node:stream';
import { HttpRequestObserver, HttpRoutes, RouteProvider, RouteTable } from '@vernal/autoconfigure/web';
import { Component } from '@vernal/boot';
import * as express from '@vernal/starter-express';
import * as fastify from '@vernal/starter-fastify';
import fc from 'fast-check';
import { eventually } from '../support/data.js';
import { serve } from '../support/in-process-web.js';
import { stacks } from '../support/web.js';

const headers = { 'content-type': 'application/json' };
const echo = (method: string, path: string) => ({
  method,
  path,
  name: 'echo',
  handle: ({ params, query, body }) => ({ status: 200, headers, body: JSON.stringify({ path, params, query, body }) }),
});

const ROUTES = [
  echo('GET', '/a/*'),
  echo('GET', '/a/:id'),
  echo('GET', '/a/:other/b'),
  echo('GET', '/a/b'),
  echo('GET', '/:first/a/a'),
  echo('GET', '/b/:id'),
  echo('POST', '/b'),
];

@Component()
class Provider extends RouteProvider {
  async routes() {
    const stream = () => ({ status: 200, headers: {}, body: Readable.from(['one', 'two']) });
    const fail = () => Promise.reject(new RangeError('secret'));
    return [
      ...ROUTES,
      { method: 'GET', path: '/stream', name: 'stream', handle: stream },
      { method: 'GET', path: '/reject', name: 'reject', handle: () => Promise.reject({ secret: true }) },
      { method: 'GET', path: '/fail', name: 'fail', handle: fail },
    ];
  }
}

@Component()
class Observer extends HttpRequestObserver {
  seen: unknown[] = [];
  observe(exchange) {
    exchange.onClose(() => this.seen.push([exchange.route, exchange.response.statusCode, exchange.error?.name]));
  }
}

@fastify.Routes('/b')
class OnFastify {
  register(app) {
    app.get('/own', () => ['own']).get('/:id/own', () => ['own']);
  }
}

@express.Routes('/b')
class OnExpress {
  register(router) {
    for (const path of ['/own', '/:id/own']) router.get(path, (_, response) => response.json(['own']));
  }
}

describe.each(stacks)('%s', (stack) => {
  const own = stack === 'fastify' ? OnFastify : OnExpress;
  let server: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => void (server = await serve(stack, [Provider, Observer, own])));

  test('routes as the table does', async () => {
    const table = new RouteTable(ROUTES);
    const segments = fc.array(fc.constantFrom('a', 'b', 'A', 'x%20y'), { minLength: 2, maxLength: 4 });
    const property = fc.asyncProperty(segments, fc.constantFrom('', '/'), async (parts, end) => {
      const path = `/${parts.join('/')}${end}`;
      const found = table.find('GET', path);
      const { status, body } = await server.get(path);
      expect(status === 200 ? body.path : undefined).toBe(found?.route.path);
      if (found && !(end && found.route.path.endsWith('*'))) expect(body.params).toEqual(found.params);
    });
    await fc.assert(property, { seed: 7, numRuns: 120 });
  });

  test("a fixed path wins over a parameter, also one of the framework's own", async () => {
    expect((await server.get('/a/b')).body.path).toBe('/a/b');
    expect((await server.get('/b/own')).body).toEqual(['own']);
    expect((await server.get('/b/')).status).toBe(404);
  });

  test('passes the query and the body on, and sends streams', async () => {
    expect((await server.post('/b?x=1&x=2', 'text')).body).toMatchObject({ query: { x: ['1', '2'] }, body: 'text' });
    expect((await server.get('/stream')).body).toBe('onetwo');
    expect((await server.get('/a/b', { method: 'HEAD' })).status).toBe(200);
  });

  test('a rejection that is no Error is a 500 too', async () => {
    const { status, body } = await server.get('/reject');
    expect([status, body.message]).toEqual([500, 'Internal Server Error']);
  });

  test('an observer learns the pattern and the error', async () => {
    const { seen } = server.context.getBean(Observer);
    await eventually(() => expect(seen.length).toBeGreaterThan(0));
    for (const path of ['/b/7', '/b/7/own', '/fail', '/nowhere']) await server.get(path);
    await eventually(() =>
      expect(seen.slice(-4)).toEqual([
        ['/b/:id', 200, undefined],
        ['/b/:id/own', 200, undefined],
        ['/fail', 500, 'RangeError'],
        [undefined, 404, undefined],
      ]),
    );
  });

  test('lists every route once', () => {
    const { mappings } = server.context.getBean(HttpRoutes);
    expect(mappings.filter(({ path }) => path.startsWith('/b'))).toEqual([
      { method: 'POST', path: '/b', name: 'echo' },
      { method: 'GET', path: '/b/:id', name: 'echo' },
      { method: 'GET', path: '/b/own', name: own.name },
      { method: 'GET', path: '/b/:id/own', name: own.name },
    ]);
  });
});

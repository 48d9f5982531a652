import { Readable } from 'node:stream';
import { RouteProvider } from '@vernal/autoconfigure/web';
import { annotation, Component, Interceptor, type MethodCall } from '@vernal/boot';
import { Controller, Delete, Get, type HttpRequest, HttpResponse, Patch, Post, Put } from '@vernal/starter-rest';
import * as express from '@vernal/starter-express';
import * as fastify from '@vernal/starter-fastify';
import { z } from 'zod';
import { type Api, gate, logged, serveRest, stacks } from './serve.js';

const Shouting = annotation('Shouting', { intercepted: true });

@Interceptor(Shouting)
class Shouter {
  intercept(call: MethodCall) {
    return String(call.proceed()).toUpperCase();
  }
}

@Component({ scope: 'request' })
class Visit {
  name = '';
}

let started = gate();
let aborted = gate();

@Controller('/${notes.prefix:notes}')
class Notes {
  constructor(private readonly visit: Visit) {}

  @Get('/*') rest({ params }: HttpRequest) {
    return { rest: params['*'] };
  }
  @Get('/:id') find({ params }: HttpRequest) {
    return { id: params.id };
  }
  @Get('/latest') latest() {
    return 'latest';
  }
  @Get list({ method, path, query }: HttpRequest) {
    return { method, path, query };
  }
  @Post('/', { status: 201 }) create({ body }: HttpRequest) {
    return body;
  }
  @Put('/:id') @Patch('/:id') change({ method }: HttpRequest) {
    return method;
  }
  @Delete('/:id') async remove() {}
  @Get('/shout') @Shouting shout() {
    return 'hello';
  }

  @Get('/visit/:name')
  async visitor({ params }: HttpRequest) {
    this.visit.name = params.name!;
    await new Promise(setImmediate);
    return this.visit.name;
  }
}

@Controller('/results')
class Results {
  @Get('/json/:text') json({ params }: HttpRequest) {
    return JSON.parse(params.text!);
  }
  @Get('/filtered', { response: z.object({ name: z.string(), born: z.date() }) })
  filtered() {
    return { name: 'Ada', born: new Date(0), password: 'secret' };
  }
  @Get('/wrapped', { response: z.object({ name: z.string() }) })
  wrapped() {
    return new HttpResponse({ status: 202, body: { name: 'Ada', password: 'secret' } });
  }
  @Get('/unfit', { response: z.object({ name: z.string() }) })
  unfit() {
    return { name: 1 as never };
  }
  @Get('/redirect')
  redirect({ query }: HttpRequest) {
    return new HttpResponse({ status: 303, headers: { Location: query.to, 'set-cookie': ['a=1', 'b=2'] } });
  }
  @Get('/text') text() {
    return new HttpResponse({ headers: { 'content-type': 'text/csv' }, body: 'a,b' });
  }
  @Get('/bytes') bytes() {
    return Buffer.from('bytes');
  }
  @Get('/array-buffer') arrayBuffer() {
    return new Uint8Array([104, 105]).buffer;
  }
  @Get('/blob') blob() {
    return new Blob(['a,b'], { type: 'text/csv' });
  }
  @Get('/lossy/:kind') lossy({ params }: HttpRequest) {
    return {
      map: new Map([[1, 2]]),
      set: { tags: new Set(['a']) },
      promise: [{ author: Promise.resolve('Ada') }],
      response: new Response('text'),
      function: () => 1,
      none: { empty: {}, text: '{}' },
    }[params.kind!];
  }
  @Get('/stream') stream() {
    return new HttpResponse({ body: Readable.from(['a', 'b']) });
  }
  @Get('/web-stream') webStream() {
    return new HttpResponse({ body: new Response('web').body });
  }
  @Get('/broken-stream')
  brokenStream() {
    return new Readable({
      read() {
        this.destroy(new Error('no such file'));
      },
    });
  }
  @Get('/raw') raw({ raw }: HttpRequest) {
    return (raw.response as express.Response).status(418).send('tea');
  }

  @Get('/slow')
  slow({ signal }: HttpRequest) {
    started.open();
    return new Promise((resolve) => signal.addEventListener('abort', () => resolve(aborted.open())));
  }
}

let instances = 0;

@Controller('/each', { scope: 'request' })
class PerRequest {
  readonly number = ++instances;
  @Get() get() {
    return this.number;
  }
}

abstract class Crud {
  abstract readonly kind: string;
  @Get('/kind') describe() {
    return this.kind;
  }
}

@Controller('/cats')
class Cats extends Crud {
  readonly kind = 'cat';
}

@Component()
class Ping extends RouteProvider {
  routes() {
    return [
      { method: 'GET', path: '/notes/ping', name: 'Ping', handle: () => ({ status: 200, headers: {}, body: 'pong' }) },
    ];
  }
}

describe.each(stacks)('controllers on %s', (stack) => {
  const { Routes } = { fastify, express }[stack];

  @Routes('/notes')
  class Legacy {
    register(app: express.Router) {
      app.get('/legacy', (_request, response) => void response.send('legacy'));
      app.post('/legacy', (_request, response) => void response.send('legacy'));
    }
  }

  let api: Api;
  beforeAll(async () => {
    api = await serveRest(stack, [Notes, Results, PerRequest, Cats, Visit, Shouter, Ping, Legacy]);
  });
  const bodyOf = async (path: string, init?: RequestInit) => (await api.get(path, init)).body;

  test('start with no warning', () => {
    expect(logged(api, 'warn')).toEqual([]);
  });

  test('a fixed path wins over a parameter, and that over a wildcard, in any order of declaration', async () => {
    expect(await bodyOf('/notes/latest')).toBe('latest');
    expect(await bodyOf('/notes/a%20b%2Fc')).toEqual({ id: 'a b/c' });
    expect(await bodyOf('/notes/a/b')).toEqual({ rest: 'a/b' });
    expect(await bodyOf(`/notes/${'x'.repeat(500)}`)).toEqual({ id: 'x'.repeat(500) });
  });

  test('@Routes, other providers and the health routes work beside them', async () => {
    expect(await bodyOf('/notes/legacy')).toBe('legacy');
    expect(await bodyOf('/notes/ping')).toBe('pong');
    expect(await bodyOf('/actuator/health')).toMatchObject({ status: 'UP' });
  });

  test("errors of @Routes keep the framework's format", async () => {
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{' };
    expect(await bodyOf('/notes/legacy', init)).toMatchObject({ statusCode: 400, error: 'Bad Request' });
  });

  test('each method has its decorator, and HEAD follows GET', async () => {
    expect(await bodyOf('/notes?a=1&a=2')).toEqual({ method: 'GET', path: '/notes', query: { a: ['1', '2'] } });
    expect(await api.post('/notes/', { a: 1 })).toMatchObject({ status: 201, body: { a: 1 } });
    expect(await bodyOf('/notes/1', { method: 'PUT' })).toBe('PUT');
    expect(await bodyOf('/notes/1', { method: 'PATCH' })).toBe('PATCH');
    expect(await api.get('/notes/1', { method: 'DELETE' })).toMatchObject({ status: 204, body: '' });
    expect(await api.get('/notes/latest', { method: 'HEAD' })).toMatchObject({ status: 200, body: '' });
  });

  test('interceptors, the request scope and inheritance apply', async () => {
    expect(await bodyOf('/notes/shout')).toBe('HELLO');
    expect(await Promise.all(['a', 'b', 'c'].map((name) => bodyOf(`/notes/visit/${name}`)))).toEqual(['a', 'b', 'c']);
    expect(await bodyOf('/each')).toBe((await bodyOf('/each')) - 1);
    expect(await bodyOf('/cats/kind')).toBe('cat');
  });

  test.each([null, false, 0, '', []])('the result %j is JSON', async (value) => {
    expect(await api.get(`/results/json/${JSON.stringify(value)}`)).toMatchObject({ status: 200, body: value });
  });

  test('fields that the response schema lacks are not sent', async () => {
    expect(await bodyOf('/results/filtered')).toEqual({ name: 'Ada', born: '1970-01-01T00:00:00.000Z' });
    const { status, body } = await api.get('/results/wrapped');
    expect({ status, body }).toEqual({ status: 202, body: { name: 'Ada' } });
  });

  test('a result that does not fit the response schema is a logged 500', async () => {
    expect((await api.get('/results/unfit')).status).toBe(500);
    expect(logged(api, 'error').at(-1)).toContain('The result of Results.unfit does not fit its response schema.');
  });

  test("a user's text in a header stays text", async () => {
    const to = encodeURIComponent('/é\r\nx-injected: 1');
    const { status, headers } = await api.get(`/results/redirect?to=${to}`, { redirect: 'manual' });
    expect([status, headers.get('location'), headers.get('x-injected')]).toEqual([
      303,
      '/%C3%A9%0D%0Ax-injected: 1',
      null,
    ]);
    expect(headers.getSetCookie()).toEqual(['a=1', 'b=2']);
  });

  test('typed text, bytes and streams are sent as they are', async () => {
    const names = ['text', 'bytes', 'stream', 'web-stream'];
    expect(await Promise.all(names.map((name) => bodyOf(`/results/${name}`)))).toEqual(['a,b', 'bytes', 'ab', 'web']);
  });

  test('an ArrayBuffer is sent as bytes, and a Blob with its type', async () => {
    const { body, headers } = await api.get('/results/blob');
    expect([await bodyOf('/results/array-buffer'), body, headers.get('content-type')]).toEqual([
      'hi',
      'a,b',
      'text/csv',
    ]);
  });

  test.each([
    ['map', 'has a Map, which'],
    ['set', 'has a Set at "tags"'],
    ['promise', 'has a Promise at "author"'],
    ['response', 'has a Response'],
    ['function', 'is a function'],
  ])('a %s, whose content JSON would drop, is a logged 500', async (kind, message) => {
    expect((await api.get(`/results/lossy/${kind}`)).status).toBe(500);
    expect(logged(api, 'error').at(-1)).toContain(`The result of Results.lossy ${message}`);
  });

  test('an object that is really empty is sent', async () => {
    expect(await bodyOf('/results/lossy/none')).toEqual({ empty: {}, text: '{}' });
  });

  test('a stream that fails before its first byte gives a problem document', async () => {
    expect(await api.get('/results/broken-stream')).toMatchObject({
      status: 500,
      body: { title: 'Internal Server Error' },
    });
    expect(logged(api, 'error').at(-1)).toBe('no such file');
  });

  test("a method can answer through the framework's own objects", async () => {
    expect(await api.get('/results/raw')).toMatchObject({ status: 418, body: 'tea' });
  });

  test('the signal aborts when the client leaves', async () => {
    [started, aborted] = [gate(), gate()];
    const { socket } = await api.open('GET /results/slow HTTP/1.1\r\nHost: test\r\n\r\n');
    await started.opened;
    socket.destroy();
    await expect(aborted.opened).resolves.toBeUndefined();
  });
});

test('a unit test calls the method, which nothing intercepts', () => {
  expect(new Notes(new Visit()).shout()).toBe('hello');
});

import { Controller, Delete, Get, type HttpRequest, Post } from '@vernal/starter-rest';
import { Type } from 'class-transformer';
import {
  IsBoolean,
  IsDate,
  IsEmail,
  IsEnum,
  IsIn,
  IsInt,
  IsOptional,
  IsString,
  Min,
  ValidateNested,
} from 'class-validator';
import fc from 'fast-check';
import * as v from 'valibot';
import { z } from 'zod';
import { type Api, logged, serveRest, stacks } from './serve.js';

class Address {
  @IsString() city!: string;
}

class Person {
  @IsEmail() email!: string;
  @ValidateNested() @Type(() => Address) address!: Address;
}

class Paging {
  @IsInt() @Min(1) page: number = 1;
  @IsOptional() @IsBoolean() all?: boolean;
  @IsOptional() @IsString({ each: true }) tag?: string[];
}

enum Level {
  Low,
  High,
}

class Filter {
  @IsOptional() @IsInt() id?: number;
  @IsOptional() @IsDate() since?: Date;
  @IsOptional() @IsEnum(Level) level?: unknown;
  @IsOptional() @IsIn([10, 20]) size?: unknown;
  @IsOptional() @IsString({ each: true }) tags?: string[];
}

const Draft = z.object({ title: z.string().min(1), tags: z.array(z.string()).default([]) });

@Controller()
class Inputs {
  @Post('/all/:id', {
    params: z.object({ id: z.coerce.number() }),
    query: z.object({ limit: z.coerce.number().max(10) }),
    headers: z.object({ 'x-tenant': z.string() }),
    body: Draft,
  })
  all({ params, query, headers, body }) {
    return { params, query, headers, body };
  }

  @Post('/drafts', { body: Draft }) draft({ body }) {
    return body;
  }
  @Post('/anything') anything({ body }: HttpRequest) {
    return { body };
  }
  @Delete('/nothing') nothing() {}
  @Get('/items/:name') item({ params }: HttpRequest) {
    return params;
  }
  @Get('/query') query({ query }: HttpRequest) {
    return Object.keys(query);
  }
  @Get('/tags', { query: z.object({ tag: z.array(z.string()), n: z.coerce.number().optional() }) })
  tags({ query }) {
    return query;
  }
  @Post('/valibot', { body: v.object({ 'a/b': v.array(v.number()) }) }) valibot({ body }) {
    return body;
  }
  @Post('/async', { body: z.string().refine(async (name) => name !== 'taken', 'is taken') })
  later({ body }) {
    return body;
  }
  @Get('/filter', { query: Filter }) filterByQuery({ query }) {
    return query;
  }
  @Post('/filter', { body: Filter }) filterByBody({ body }) {
    return body;
  }
  @Get('/files/*') file({ params }: HttpRequest) {
    return params;
  }
  @Get('/folders/*') folder() {
    return 'one';
  }
  @Get('/folders') folders() {
    return 'all';
  }
  @Post('/people', { body: Person }) person({ body }) {
    return { isInstance: body.address instanceof Address, body };
  }
  @Get('/people', { query: Paging }) people({ query }) {
    return query;
  }
  @Get('/people/first', { response: Person })
  first() {
    return { email: 'ada@example.com', hash: 'x', address: { city: 'London', code: 1 } };
  }
}

describe.each(stacks)('requests on %s', (stack) => {
  let api: Api;
  beforeAll(async () => {
    api = await serveRest(stack, [Inputs], { settings: { 'server.max-http-request-body-size': '2KB' } });
  });
  afterAll(() => expect(logged(api, 'error')).toEqual([]));

  const send = (path: string, body: string | Buffer, type = 'application/json', headers = {}) =>
    api.get(path, { method: 'POST', body, headers: { 'content-type': type, ...headers } });
  const pointersOf = ({ body }) => body.errors.map((it) => `${it.in} ${it.pointer}`);

  test('the method gets each part as its schema gives it', async () => {
    const { body } = await send('/all/7?limit=3', '{"title":"a","extra":1}', undefined, { 'X-Tenant': 't' });
    expect(body).toEqual({
      params: { id: 7 },
      query: { limit: 3 },
      headers: { 'x-tenant': 't' },
      body: { title: 'a', tags: [] },
    });
  });

  test('one problem document lists every wrong field of every part', async () => {
    const response = await api.post('/all/x?limit=11', { title: '', tags: ['a', 2] });
    expect(response.headers.get('content-type')).toBe('application/problem+json; charset=utf-8');
    expect(response.body).toMatchObject({ type: 'about:blank', title: 'Bad Request', status: 400, instance: '/all/x' });
    expect(pointersOf(response)).toEqual([
      'params #/id',
      'query #/limit',
      'headers #/x-tenant',
      'body #/title',
      'body #/tags/1',
    ]);
  });

  test('valibot and async schemas work', async () => {
    expect(pointersOf(await api.post('/valibot', { 'a/b': [1, 'x'] }))).toEqual(['body #/a~1b/1']);
    expect((await api.post('/async', 'free')).body).toBe('free');
    expect((await api.post('/async', 'taken')).body.errors).toEqual([{ in: 'body', pointer: '#', detail: 'is taken' }]);
  });

  test("a class with class-validator's rules gives an instance with only its own fields", async () => {
    const person = { email: 'ada@example.com', address: { city: 'London' } };
    expect((await api.post('/people', { ...person, admin: true })).body).toEqual({ isInstance: true, body: person });
    expect((await api.get('/people/first')).body).toEqual(person);
    expect(pointersOf(await api.post('/people', { email: 'x', address: { city: 1 } }))).toEqual([
      'body #/email',
      'body #/address/city',
    ]);
    expect(pointersOf(await api.post('/people', { ...person, address: [] }))).toEqual(['body #/address']);
    expect(pointersOf(await api.post('/people', []))).toEqual(['body #']);
  });

  test("a class converts a query's text", async () => {
    expect((await api.get('/people?all=false&tag=a')).body).toEqual({ page: 1, all: false, tag: ['a'] });
    expect(pointersOf(await api.get('/people?page=0&all=maybe'))).toEqual(['query #/page', 'query #/all']);
  });

  test('a class takes listed numbers as text, and refuses what it would have to change', async () => {
    expect((await api.get('/filter?level=0&size=20&since=2024-02-29')).body).toEqual({
      level: 0,
      size: 20,
      since: '2024-02-29T00:00:00.000Z',
    });
    expect(pointersOf(await api.get('/filter?id=9007199254740993&since=2023-02-29&size=15'))).toEqual([
      'query #/id',
      'query #/since',
      'query #/size',
    ]);
    expect(pointersOf(await api.post('/filter', { tags: 'a' }))).toEqual(['body #/tags']);
  });

  test('a wildcard may be empty, with or without the slash before it', async () => {
    const bodies = ['/files', '/files/', '/folders', '/folders/', '/folders/a'].map(
      async (it) => (await api.get(it)).body,
    );
    expect(await Promise.all(bodies)).toEqual([{ '*': '' }, { '*': '' }, 'all', 'all', 'one']);
  });

  test('a list in the query may have one value or several', async () => {
    expect((await api.get('/tags?tag=a')).body).toEqual({ tag: ['a'] });
    expect((await api.get('/tags?tag=a&tag=b&n=1')).body).toEqual({ tag: ['a', 'b'], n: 1 });
    expect(pointersOf(await api.get('/tags?tag=a&n=x'))).toEqual(['query #/n']);
  });

  test.each([
    ['malformed JSON', 400, () => send('/drafts', '{"title":')],
    ['bytes that are not UTF-8', 400, () => send('/drafts', Buffer.from('{"title":"\xff"}', 'latin1'))],
    ['a missing body', 400, () => api.get('/drafts', { method: 'POST' })],
    ['an oversize body', 413, () => api.post('/drafts', { title: 'x'.repeat(3000) })],
    ['plain text', 415, () => send('/drafts', '{"title":"a"}', 'text/plain')],
    ['a form', 415, () => send('/drafts', 'title=a', 'application/x-www-form-urlencoded')],
    ['a content type that is no media type', 415, () => send('/drafts', '{"title":"a"}', 'json')],
    ['an unknown charset', 415, () => send('/drafts', '{"title":"a"}', 'application/json; charset=none')],
    ['an unknown path', 404, () => api.get('/unknown')],
    ['malformed JSON for an unknown path', 400, () => send('/unknown', '{')],
    ['an empty parameter', 404, () => api.get('/items/')],
    ['an unknown method', 405, () => api.get('/drafts', { method: 'PUT' })],
    ['a broken escape in a parameter', 400, () => api.get('/items/%E0%A4%A')],
    ['a broken escape elsewhere', 400, () => api.get('/%zz')],
    ['a __proto__ key', 400, () => send('/anything', '{"a":{"__proto__":{"admin":true}}}')],
    ['an escaped __proto__ key', 400, () => send('/anything', '{"__pr\\u006fto__":{"admin":true}}')],
  ])('%s gets a problem document with the status %i', async (_, status, call) => {
    const response = await call();
    expect(response).toMatchObject({ status, body: { status, type: 'about:blank', detail: expect.any(String) } });
    expect(response.headers.get('content-type')).toBe('application/problem+json; charset=utf-8');
  });

  test('an unknown method is told which are allowed', async () => {
    expect((await api.get('/people', { method: 'DELETE' })).headers.get('allow')).toBe('GET, HEAD, POST');
  });

  test.each([
    ['a byte-order mark', '\ufeff{"title":"é"}', 'application/json'],
    ['a charset', '{"title":"é"}', 'Application/JSON; charset=UTF-8'],
    ['another charset', Buffer.from('{"title":"é"}', 'latin1'), 'application/json; charset=iso-8859-1'],
    ['a +json type', '{"title":"é"}', 'application/merge-patch+json'],
  ])('a body with %s is read', async (_, body, type) => {
    expect((await send('/drafts', body, type)).body).toEqual({ title: 'é', tags: [] });
  });

  test('an empty JSON body is fine on a route that takes none', async () => {
    const headers = { 'content-type': 'application/json' };
    expect((await api.get('/nothing', { method: 'DELETE', headers })).status).toBe(204);
    expect(await send('/anything', '')).toMatchObject({ status: 200, body: {} });
  });

  test('__proto__ in the query is an ordinary key', async () => {
    expect((await api.get('/query?__proto__=a&__proto__[admin]=1')).body).toEqual(['__proto__', '__proto__[admin]']);
    expect((await api.get('/tags?tag=a&__proto__=a&__proto__=b')).body).toEqual({ tag: ['a'] });
  });

  test('any text reaches a parameter unchanged, and any JSON is either accepted or a 400', async () => {
    const text = fc.string({ unit: 'grapheme', minLength: 1 }).filter((it) => !/^\.\.?$/.test(it));
    const property = fc.asyncProperty(text, fc.json({ maxDepth: 2 }), async (name, json) => {
      expect((await api.get(`/items/${encodeURIComponent(name)}`)).body).toEqual({ name });
      expect([200, 400]).toContain((await send('/people', json)).status);
    });
    await fc.assert(property, { seed: 18, numRuns: 25 });
  });
});

describe("an async function in zod's schemas", () => {
  const lookUp = jest.fn(async (): Promise<never> => Promise.reject(new Error('The database is down.')));
  const refined = z.string().refine(lookUp);
  const cases: Record<string, [z.ZodType, unknown]> = {
    field: [z.object({ names: z.array(refined.optional()) }), { names: ['a'] }],
    check: [z.record(z.string(), z.string().superRefine(lookUp)), { name: 'a' }],
    transform: [z.tuple([z.union([z.number(), z.string().transform(lookUp)])]), ['a']],
    codec: [z.codec(z.string(), z.string(), { decode: lookUp, encode: String }), 'a'],
    lazy: [z.lazy(() => refined), 'a'],
  };
  const controllers = Object.entries(cases).map(([name, [body]]) => {
    @Controller(name, { name })
    class Names {
      @Post('/', { body }) add() {}
    }
    return Names;
  });
  let api: Api;
  beforeAll(async () => {
    api = await serveRest('fastify', controllers);
  });

  test.each(Object.keys(cases))(
    'runs once, and its failure is a 500 that leaves no promise unhandled: %s',
    async (name) => {
      lookUp.mockClear();
      expect((await api.post(`/${name}`, cases[name]![1])).status).toBe(500);
      expect(lookUp).toHaveBeenCalledTimes(1);
    },
  );
});

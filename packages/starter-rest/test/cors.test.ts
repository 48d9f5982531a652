import { Component } from '@vernal/boot';
import { Controller, Get, Put, UseGuards } from '@vernal/starter-rest';
import { type Api, serveRest, stacks } from './serve.js';

@Component()
class Nobody {
  canActivate = () => false;
}

@Controller('/notes')
class Notes {
  @Get('/:id') find() {
    return 'note';
  }
  @Put('/:slug') @UseGuards(Nobody) replace() {}
}

const SHOP = 'https://shop.example';
const corsOf = ({ headers }: { headers: Headers }) =>
  Object.fromEntries(
    [...headers].filter(([name]) => name.startsWith('access-control-')).map(([name, value]) => [name.slice(15), value]),
  );

describe.each(stacks)('CORS on %s', (stack) => {
  let api: Api;
  beforeAll(async () => {
    const settings = {
      'vernal.rest.base-path': 'api/',
      'vernal.rest.cors.allowed-origins': `${SHOP}/, https://*.preview.example`,
      'vernal.rest.cors.allowed-headers': 'Authorization, Content-Type',
      'vernal.rest.cors.exposed-headers': 'location',
      'vernal.rest.cors.allow-credentials': true,
      'vernal.rest.cors.max-age': '10m',
    };
    api = await serveRest(stack, [Notes, Nobody], { settings });
  });
  const preflight = (origin: string, method: string, names = 'authorization') =>
    api.get('/api/notes/1', {
      method: 'OPTIONS',
      headers: { origin, 'access-control-request-method': method, 'access-control-request-headers': names },
    });

  test('a preflight request is answered before any guard', async () => {
    const response = await preflight(SHOP, 'PUT');
    expect(response.status).toBe(204);
    expect(corsOf(response)).toEqual({
      'allow-origin': SHOP,
      'allow-credentials': 'true',
      'allow-methods': 'GET, HEAD, PUT',
      'allow-headers': 'authorization',
      'max-age': '600',
    });
  });

  test.each([
    ['https://shop.example.other.example', 'PUT', 'authorization'],
    ['https://shopxexample', 'PUT', 'authorization'],
    ['https://preview.example', 'PUT', 'authorization'],
    ['null', 'PUT', 'authorization'],
    [SHOP, 'DELETE', 'authorization'],
    [SHOP, 'PUT', 'x-other'],
  ])('one from %s for %s with %s is refused', async (origin, method, names) => {
    const response = await preflight(origin, method, names);
    expect([response.status, corsOf(response)]).toEqual([403, {}]);
  });

  test.each([
    [200, '/api/notes/1', {}],
    [403, '/api/notes/1', { method: 'PUT' }],
    [400, '/api/notes/1', { method: 'PUT', body: '{' }],
    [404, '/api/unknown', {}],
  ])('an allowed origin can read a %i', async (status, path, init) => {
    const origin = 'https://a.preview.example';
    const response = await api.get(path, { ...init, headers: { origin, 'content-type': 'application/json' } });
    expect([response.status, response.headers.get('vary')]).toEqual([status, 'origin']);
    expect(corsOf(response)).toEqual({
      'allow-origin': origin,
      'allow-credentials': 'true',
      'expose-headers': 'location',
    });
  });

  test('another origin cannot', async () => {
    const response = await api.get('/api/notes/1', { headers: { origin: 'https://other.example' } });
    expect([corsOf(response), response.headers.get('vary')]).toEqual([{}, 'origin']);
  });

  test('it is off until an origin is listed', async () => {
    const plain = await serveRest(stack, [Notes, Nobody]);
    expect(corsOf(await plain.get('/notes/1', { headers: { origin: SHOP } }))).toEqual({});
  });
});

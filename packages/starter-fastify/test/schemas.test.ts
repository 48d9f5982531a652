import { createService, type RunningService } from '../../../test/support/web.js';

describe("Fastify's schemas", () => {
  const source = `
    import { createRequire } from 'node:module';
    import { Routes } from '@vernal/starter-fastify';

    const hasAjv = () => Object.keys(createRequire(process.cwd() + '/').cache).some((file) => file.includes('ajv-compiler'));

    @Routes()
    export class Checked {
      register(app) {
        const hadAjv = hasAjv();
        app.get('/loaded', () => [hadAjv, hasAjv()]);
        const headers = { type: 'object', required: ['X-Count'], properties: { 'X-Count': { type: 'integer', maximum: 9 } } };
        const response = { 200: { type: 'object', properties: { count: { type: 'integer' } } } };
        app.get('/checked', { schema: { headers, response } }, ({ headers }) => ({ count: headers['x-count'], hidden: true }));
      }
    }`;
  const service = createService('fastify', source);
  let server: RunningService;
  beforeAll(async () => void (server = await service.start()));
  afterAll(() => server.stop());

  test('are compiled by libraries that load with the first of them', async () => {
    expect((await server.get('/loaded')).body).toEqual([false, true]);
  });

  test('check a header whatever the case of its name, and shape the response', async () => {
    expect((await server.get('/checked', { headers: { 'x-count': '7' } })).body).toEqual({ count: 7 });
    expect((await server.get('/checked', { headers: { 'x-count': '10' } })).status).toBe(400);
    expect((await server.get('/checked')).status).toBe(400);
  });
});

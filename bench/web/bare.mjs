// The baseline: the framework alone, with the same routes and the same answer.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { KEEP_ALIVE_TIMEOUT, serve } from './serve.mjs';

const [stack, variant] = process.argv.slice(2);
// The starter's own copy of the framework, since NestJS installs another one in bench/.
const framework = createRequire(import.meta.resolve(`@vernal/starter-${stack}`))(stack);
const { create, Draft } = variant === 'validated' ? await import('./notes.mjs') : {};

const servers = {
  async fastify() {
    const app = framework();
    app.get('/plain', async () => ({ hello: 'world' }));
    if (Draft) app.post('/notes', async ({ body }) => create(Draft.parse(body)));
    await app.listen({ host: '127.0.0.1', port: 0 });
    return app.server;
  },
  async express() {
    // The starter parses JSON and sends no X-Powered-By, so the baseline does the same. A controller sends no ETag.
    const app = framework().disable('x-powered-by').use(framework.json());
    if (Draft)
      app.disable('etag').post('/notes', async ({ body }, response) => response.json(create(Draft.parse(body))));
    app.get('/plain', async (_request, response) => response.json({ hello: 'world' }));
    const server = Object.assign(app.listen(0, '127.0.0.1'), { keepAliveTimeout: KEEP_ALIVE_TIMEOUT });
    await once(server, 'listening');
    return server;
  },
};

serve((await servers[stack]()).address().port);

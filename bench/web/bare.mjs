// The baseline: the framework alone, with the same routes and the same answer.
import { once } from 'node:events';
import { serve } from './serve.mjs';

const servers = {
  async fastify() {
    const app = (await import('fastify')).default();
    app.get('/plain', async () => ({ hello: 'world' }));
    await app.listen({ host: '127.0.0.1', port: 0 });
    return app.server;
  },
  async express() {
    const { default: express } = await import('express');
    // The starter parses JSON and sends no X-Powered-By, so the baseline does the same.
    const app = express().disable('x-powered-by').use(express.json());
    app.get('/plain', async (_request, response) => response.json({ hello: 'world' }));
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    return server;
  },
};

serve((await servers[process.argv[2]]()).address().port);

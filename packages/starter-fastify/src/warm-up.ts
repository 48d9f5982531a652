import { once } from 'node:events';
import { Duplex } from 'node:stream';
import { loadFastify } from './fastify-options.js';

/** Serves one request from memory, so that the code cache of `vernal build` holds what Fastify needs for that. */
export class FastifyWarmUp {
  async warmUp(): Promise<void> {
    const app = loadFastify().fastify();
    app.addHook('onRequest', (_request, _reply, done) => done());
    app.setErrorHandler((_error, _request, reply) => reply.send());
    app.setNotFoundHandler((_request, reply) => reply.send());
    await app.register(
      (routes, _options, done) => {
        routes.get('/:id', () => Promise.resolve({}));
        routes.post('/', () => ({}));
        done();
      },
      { prefix: '/sample' },
    );
    await app.ready();

    const connection = new Duplex({ read() {}, write: () => void connection.destroy() });
    app.server.emit('connection', connection);
    connection.push('GET /sample/1 HTTP/1.1\r\nHost: sample\r\n\r\n');
    await once(connection, 'close');
  }
}

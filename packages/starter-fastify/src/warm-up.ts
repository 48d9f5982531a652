import { once } from 'node:events';
import { Duplex } from 'node:stream';
import type { Logger } from '@vernal/boot';
import { createFastify } from './create-fastify.js';
import { FastifyLogger } from './fastify-logger.js';

const ignore = (): void => {};
const SILENT: Logger = {
  isEnabled: () => false,
  trace: ignore,
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
};

/** Serves one request from memory, so that the code cache of `vernal build` holds what Fastify needs for that. */
export class FastifyWarmUp {
  async warmUp(): Promise<void> {
    const app = createFastify({ loggerInstance: new FastifyLogger(SILENT) });
    app.decorate('sample', true).decorateReply('sample', false);
    app.addHook('onRoute', ignore);
    app.addHook('onRequest', (_request, _reply, done) => done());
    app.setErrorHandler((_error, _request, reply) => reply.send());
    app.setNotFoundHandler((_request, reply) => reply.send());
    await app.register(
      (routes, _options, done) => {
        routes.addContentTypeParser('text/sample', { parseAs: 'buffer' }, ignore);
        routes.get('/:id', () => Promise.resolve({}));
        routes.put('/:id', () => ({}));
        routes.route({ method: 'POST', url: '/', handler: () => ({}) });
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

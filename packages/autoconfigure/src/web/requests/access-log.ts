import type { Server } from 'node:http';
import { Component, Logger } from '@vernal/boot';
import { HttpServerCustomizer } from '../server/http-server-factory.js';
import { ServerProperties } from '../server/server-properties.js';

/** Logs a line as each request ends. The query string is left out, since it may carry secrets. */
@Component({ inject: [ServerProperties, Logger] })
export class AccessLog extends HttpServerCustomizer {
  constructor(
    private readonly properties: ServerProperties,
    private readonly logger: Logger,
  ) {
    super();
  }

  customize(server: Server): void {
    if (!this.properties.accesslog.enabled) return;
    server.prependListener('request', ({ method, url = '' }, response) => {
      const started = performance.now();
      response.once('close', () => {
        const [path] = url.split('?', 1);
        const status = response.writableEnded ? response.statusCode : 'aborted';
        const durationMs = Math.round((performance.now() - started) * 10) / 10;
        this.logger.info('Request ended', { method, path, status, durationMs });
      });
    });
  }
}

import type { HttpServerFactory, ServerProperties } from '@vernal/autoconfigure/web';
import type { FastifyReply, FastifyRequest, FastifyServerOptions, LogController } from 'fastify';
import type { FastifyLogger } from './fastify-logger.js';
import { loadFastify } from './load-fastify.js';
import type { FastifyOptionsCustomizer } from './tokens.js';

/** Fastify's options, as `server.*` and the customizers have them. */
export async function createOptions(
  properties: ServerProperties,
  { options: http, tls }: HttpServerFactory,
  customizers: readonly FastifyOptionsCustomizer[],
  logger: FastifyLogger,
): Promise<FastifyServerOptions> {
  const options: FastifyServerOptions = {
    ...(tls ? { https: { ...http, ...tls } } : { http }),
    bodyLimit: properties.maxHttpRequestBodySize,
    keepAliveTimeout: properties.keepAliveTimeout,
    requestTimeout: properties.requestTimeout,
    trustProxy: properties.forwardHeadersStrategy !== 'none',
    // A request that arrives during the drain is served: the beans it needs are still there.
    return503OnClosing: false,
    logController: quietLogController(),
  };
  for (const customizer of customizers) await customizer.customize(options);
  if (options.logger === undefined) options.loggerInstance ??= logger;
  return options;
}

/** Leaves out the lines that `server.accesslog` and the web server itself give, and keeps clients' mistakes quiet. */
function quietLogController(): LogController {
  return new (class extends loadFastify().LogController {
    override incomingRequest(): void {}
    override routeNotFound(): void {}
    override serverListening(): void {}

    override requestCompleted(error: Error | null | undefined, request: FastifyRequest, reply: FastifyReply): void {
      if (error) super.requestCompleted(error, request, reply);
    }

    override defaultErrorLog(error: Error, request: FastifyRequest, reply: FastifyReply): void {
      if (reply.statusCode >= 500) super.defaultErrorLog(error, request, reply);
      else reply.log.debug({ req: request, res: reply, err: error });
    }
  })();
}

import { HttpExchange, type HttpServerFactory, requestIdOf, type ServerProperties } from '@vernal/autoconfigure/web';
import type { FastifyReply, FastifyRequest, FastifyServerOptions, LogController } from 'fastify';
import type { FastifyLogger } from './fastify-logger.js';
import type { ProvidedRoutes } from './provided-routes.js';
import type { FastifyOptionsCustomizer } from './tokens.js';

/** Fastify itself, which is loaded only once it is the chosen stack. */
export function loadFastify(): typeof import('fastify') {
  return require('fastify') as typeof import('fastify');
}

/** Fastify's options, from `server.*` and the customizers. */
export async function createOptions(
  properties: ServerProperties,
  { options: http, tls, trustedProxies }: HttpServerFactory,
  customizers: readonly FastifyOptionsCustomizer[],
  logger: FastifyLogger,
  provided: ProvidedRoutes,
): Promise<FastifyServerOptions> {
  const options: FastifyServerOptions = {
    ...(tls ? { https: { ...http, ...tls } } : { http }),
    bodyLimit: properties.maxHttpRequestBodySize,
    keepAliveTimeout: properties.keepAliveTimeout,
    requestTimeout: properties.requestTimeout,
    trustProxy: trustedProxies,
    // A request that arrives during the drain is served: the beans it needs are still there.
    return503OnClosing: false,
    logController: quietLogController(properties.requestId.enabled ? 'requestId' : 'reqId'),
    ...(properties.requestId.enabled && { genReqId: requestIdOf }),
  };
  if (provided.hasErrorHandler) {
    options.frameworkErrors = (_error, request, reply) => provided.answerRouterError(request, reply);
    // Fastify's limit of 100 characters would refuse paths that other stacks serve.
    options.routerOptions = { maxParamLength: properties.maxHttpRequestHeaderSize };
  }
  for (const customizer of customizers) await customizer.customize(options);
  if (options.logger === undefined) options.loggerInstance ??= logger;
  return options;
}

/** Leaves out the lines that `server.accesslog` and the web server itself give, and logs client errors at debug. */
function quietLogController(requestIdLogLabel: string): LogController {
  return new (class extends loadFastify().LogController {
    override incomingRequest(): void {}
    override routeNotFound(): void {}
    override serverListening(): void {}

    override requestCompleted(error: Error | null | undefined, request: FastifyRequest, reply: FastifyReply): void {
      if (error) super.requestCompleted(error, request, reply);
    }

    override streamError(error: Error & { code?: string }, request: FastifyRequest, reply: FastifyReply): void {
      const hasClientLeft = error.code === 'ERR_STREAM_PREMATURE_CLOSE';
      reply.log[hasClientLeft ? 'debug' : 'error']({ req: request, res: reply, err: error });
      const exchange = hasClientLeft ? undefined : HttpExchange.find(reply.raw);
      if (exchange) exchange.error ??= error;
    }

    override defaultErrorLog(error: Error, request: FastifyRequest, reply: FastifyReply): void {
      if (reply.statusCode >= 500) super.defaultErrorLog(error, request, reply);
      else reply.log.debug({ req: request, res: reply, err: error });
    }
  })({ requestIdLogLabel });
}

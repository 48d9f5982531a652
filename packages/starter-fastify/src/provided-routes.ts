import {
  HttpExchange,
  HttpExchanges,
  type HttpRoute,
  HttpRoutes,
  parseJsonBody,
  RouteErrorHandler,
  type RouteRequest,
  type RouteResponse,
} from '@vernal/autoconfigure/web';
import { ApplicationContext, Component } from '@vernal/boot';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { hideFurtherErrors } from './error-handler.js';

/** Serves the routes of `RouteProvider` beans as Fastify routes, and passes their failures to the `RouteErrorHandler`. */
@Component({ inject: [HttpRoutes, HttpExchanges, ApplicationContext] })
export class ProvidedRoutes {
  /** Whether the application has a `RouteErrorHandler`. That bean is looked up late, since it may need the instance. */
  readonly hasErrorHandler: boolean;

  constructor(
    private readonly routes: HttpRoutes,
    private readonly exchanges: HttpExchanges,
    private readonly context: ApplicationContext,
  ) {
    this.hasErrorHandler = context.beanFactory.containsBeanDefinition(RouteErrorHandler);
  }

  /** Adds the routes to a plugin scope of their own, whose body parsers they change. */
  addTo(scope: FastifyInstance, routes: readonly HttpRoute[]): void {
    addBodyParsers(scope);
    // Wildcards come last, because each also takes the path before its `*` if no other route has that.
    for (const route of routes.toSorted((a, b) => Number(a.path.endsWith('*')) - Number(b.path.endsWith('*')))) {
      const { method, path } = route;
      const hasParameters = path.includes('/:');
      const hasWildcard = path.endsWith('*');
      const handler = (request: FastifyRequest, reply: FastifyReply): Promise<void> | void => {
        if (hasParameters && hasEmptyParameter(request)) return reply.callNotFound();
        if (hasWildcard) (request.params as Record<string, string>)['*'] ??= '';
        const response = route.handle(toRouteRequest(request, reply));
        if (!('then' in response)) return send(reply, response);
        // Not returned: Fastify would send a second response if this one is still on its way when the promise settles.
        const sending = response.then(
          (resolved) => send(reply, resolved),
          (error) => fail(reply, error),
        );
        HttpExchange.find(reply.raw)?.track(sending);
      };
      for (const url of urlsOf(path)) {
        if (url === path || !scope.hasRoute({ method, url })) scope.route({ method, url, handler });
      }
    }
  }

  /** Answers the requests that match no route, unless the application has its own handler for those. */
  setNotFoundHandler(app: FastifyInstance): void {
    if (!this.hasErrorHandler) return;
    try {
      app.setNotFoundHandler((request, reply) => this.#answerUnmatched(request, reply));
    } catch (error) {
      if (!(error as Error).message.startsWith('Not found handler already set')) throw error;
    }
  }

  /** Answers a request that the router has refused, and that has therefore reached no hook. */
  answerRouterError(request: FastifyRequest, reply: FastifyReply): void {
    this.exchanges.of(request.raw, reply.raw).call(() => this.#answerUnmatched(request, reply));
  }

  #answerUnmatched(request: FastifyRequest, reply: FastifyReply): void {
    const error = this.routes.explainUnmatched(request.method, request.url);
    this.#answer(error, toRouteRequest(request, reply), undefined).then(
      (response) => send(reply, response),
      (failure) => fail(reply, failure),
    );
  }

  /** Answers an error if its request is for one of these routes, or has no route and a body that cannot be read. */
  answerError(error: unknown, request: FastifyRequest, reply: FastifyReply): Promise<void> | undefined {
    if (!this.hasErrorHandler) return undefined;
    const route = this.routes.find(request.method, request.url)?.route;
    const isProvided = route !== undefined && urlsOf(route.path).includes(request.routeOptions.url ?? '');
    if (!isProvided && !(request.is404 && isBodyError(error))) return undefined;
    return this.#answer(error, toRouteRequest(request, reply), route).then(({ status, headers, body }) => {
      hideFurtherErrors(reply.code(status).headers(headers))(body);
    });
  }

  async #answer(error: unknown, request: RouteRequest, route: HttpRoute | undefined): Promise<RouteResponse> {
    return this.context.getBean(RouteErrorHandler).handle(error, request, route);
  }
}

/** The path in Fastify's syntax, where a colon inside a segment is doubled, without and with a slash at the end. */
function urlsOf(path: string): string[] {
  const url = path.replace(/(?<!\/):/g, '::');
  if (url.endsWith('/*') && url !== '/*') return [url, url.slice(0, -2)];
  return url.endsWith('*') || url.endsWith('/') ? [url] : [url, `${url}/`];
}

function isBodyError(error: unknown): boolean {
  return String((Object(error) as { code?: unknown }).code).startsWith('FST_ERR_CTP_');
}

/** Fastify lets `/notes/:id` match `/notes/`. */
function hasEmptyParameter(request: FastifyRequest): boolean {
  const params = request.params as Record<string, string>;
  for (const name in params) if (params[name] === '' && name !== '*') return true;
  return false;
}

/** A parser that the application has added for one of these types stays. */
function addBodyParsers(scope: FastifyInstance): void {
  const parseJson = (request: FastifyRequest, bytes: Buffer, done: (error: null, body: unknown) => void): void =>
    done(null, parseJsonBody(bytes, request.headers));
  const additions = [
    () => scope.addContentTypeParser('application/json', { parseAs: 'buffer' }, parseJson),
    () => scope.addContentTypeParser(/^[^;]+\+json(;|$)/, { parseAs: 'buffer' }, parseJson),
    // Other bodies stay unread, and the route decides whether it accepts them.
    () => scope.addContentTypeParser('text/plain', (_request, _stream, done) => done(null)),
    () => scope.hasContentTypeParser('') || scope.addContentTypeParser('*', (_request, _stream, done) => done(null)),
  ];
  for (const add of additions) {
    try {
      add();
    } catch (error) {
      if ((error as { code?: string }).code !== 'FST_ERR_CTP_ALREADY_PRESENT') throw error;
    }
  }
}

function toRouteRequest(request: FastifyRequest, reply: FastifyReply): RouteRequest {
  return {
    method: request.method,
    url: request.url,
    params: (request.params ?? {}) as RouteRequest['params'],
    query: (request.query ?? {}) as RouteRequest['query'],
    headers: request.headers,
    body: request.body,
    raw: { request, response: reply },
    nodeResponse: reply.raw,
  };
}

function send(reply: FastifyReply, { status, headers, body, error }: RouteResponse): void {
  const exchange = error === undefined ? undefined : HttpExchange.find(reply.raw);
  if (exchange) exchange.error = error;
  // The handler may have answered through the framework's own objects.
  if (reply.sent || reply.raw.headersSent) return;
  try {
    reply.code(status).headers(headers).send(body);
  } catch (failure) {
    fail(reply, failure);
  }
}

/** Fastify would send anything but an `Error` as the body of a success. */
function fail(reply: FastifyReply, error: unknown): void {
  reply.send(error instanceof Error ? error : new Error('The route failed.', { cause: error }));
}

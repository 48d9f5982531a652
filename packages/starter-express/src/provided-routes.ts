import type { Readable } from 'node:stream';
import {
  HttpExchange,
  HttpRoutes,
  parseJsonBody,
  type RouteErrorHandler,
  type RouteRequest,
  type RouteResponse,
  ServerProperties,
} from '@vernal/autoconfigure/web';
import { Component } from '@vernal/boot';
import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import { removeContentHeaders } from './error-handler.js';
import type { Layer } from './instrument.js';
import { loadExpress } from './tokens.js';

/** The media types that count as JSON. */
export const JSON_TYPES = ['json', '+json'];

/** Serves the routes of `RouteProvider` beans as middleware, and passes their failures to the `RouteErrorHandler`. */
@Component({ inject: [HttpRoutes, ServerProperties] })
export class ProvidedRoutes {
  readonly #readBytes: RequestHandler;

  constructor(
    private readonly routes: HttpRoutes,
    { maxHttpRequestBodySize: limit }: ServerProperties,
  ) {
    this.#readBytes = loadExpress().raw({ limit, type: JSON_TYPES, inflate: false });
  }

  /** Whether a request is for one of these routes. */
  matches({ method, path }: Request): boolean {
    return this.routes.find(method, path) !== undefined;
  }

  /** Parses a JSON body as every stack does for these routes, unless other middleware has read it. */
  parseBody(request: Request, response: Response, next: NextFunction): void {
    if (request.readableEnded || !hasBody(request)) return next();
    this.#readBytes(request, response, (error?: unknown) => {
      if (error || !Buffer.isBuffer(request.body)) return next(error);
      try {
        request.body = parseJsonBody(request.body, request.headers);
      } catch (failure) {
        request.body = undefined;
        return next(failure);
      }
      next();
    });
  }

  /** Dispatches to the routes. `fixedPaths` holds `METHOD /path` for the application's Express routes with no parameter. */
  dispatcher(fixedPaths: ReadonlySet<string>): RequestHandler {
    return (request, response, next) => {
      const found = this.routes.find(request.method, request.path);
      if (!found) return next();
      const { route, params } = found;
      const hasParameters = route.path.includes('/:') || route.path.endsWith('*');
      if (hasParameters && fixedPaths.has(`${route.method} ${request.path}`)) return next();

      const exchange = HttpExchange.find(response);
      if (exchange) exchange.route = route.path;
      request.params = params;
      this.parseBody(request, response, (error?: unknown) => {
        if (error) return next(error);
        const sending = answer(() => route.handle(toRouteRequest(request, response, params)), response, next);
        if (sending) exchange?.track(sending);
      });
    };
  }

  /** Answers the requests that match no route. */
  notFoundHandler(handler: RouteErrorHandler): RequestHandler {
    return (request, response, next) => {
      // Express answers OPTIONS for its own routes after the last middleware.
      if (request.method === 'OPTIONS' && hasFrameworkRoute(request)) return next();
      const error = this.routes.explainUnmatched(request.method, request.path);
      return answer(() => handler.handle(error, toRouteRequest(request, response, {})), response, next);
    };
  }

  /** Answers an error if its request is for one of these routes, or has no route and a path or body that cannot be read. */
  errorHandler(handler: RouteErrorHandler): ErrorRequestHandler {
    return (error: unknown, request, response, next) => {
      if (response.headersSent || request.route) return next(error);
      const found = this.routes.find(request.method, request.path);
      const isBrokenPath = !found && error instanceof URIError;
      const isBrokenBody = !found && isBodyError(error) && !hasFrameworkRoute(request);
      if (!found && !isBrokenPath && !isBrokenBody) return next(error);

      removeContentHeaders(response);
      const cause = isBrokenPath ? this.routes.explainUnmatched(request.method, request.path) : error;
      const routeRequest = toRouteRequest(request, response, found?.params ?? {});
      return answer(() => handler.handle(cause, routeRequest, found?.route), response, next);
    };
  }
}

/** Whether a route in Express's own API has the request's path. A mounted application is taken to have any below it. */
function hasFrameworkRoute({ app, path }: Request): boolean {
  const search = (layers: readonly Layer[], rest: string): boolean =>
    layers.some((layer) => {
      const match = layer.match(rest);
      if (!match) return false;
      const { route, name, handle } = layer;
      if (route || name === 'mounted_app') return true;
      return search(handle.stack ?? [], rest.slice(match.path.length) || '/');
    });
  return search(app.router.stack as unknown as Layer[], path);
}

/** Whether an error comes from Express's body parser. */
function isBodyError(error: unknown): boolean {
  return /^(entity|charset|encoding)\./.test(String((Object(error) as { type?: unknown }).type));
}

function hasBody({ headers }: Request): boolean {
  return headers['content-length'] !== undefined || headers['transfer-encoding'] !== undefined;
}

function toRouteRequest(request: Request, response: Response, params: Record<string, string>): RouteRequest {
  const { method, originalUrl: url, headers } = request;
  // Express parses the query each time that it is read.
  const query = (
    request.url.includes('?') || Object.hasOwn(request, 'query') ? request.query : Object.create(null)
  ) as RouteRequest['query'];
  const body: unknown = request.body;
  return { method, url, params, query, headers, body, raw: { request, response }, nodeResponse: response };
}

/** Sends what `produce` gives, at once if that is no promise. Errors go to `next`. */
function answer(
  produce: () => RouteResponse | Promise<RouteResponse>,
  response: Response,
  next: NextFunction,
): Promise<void> | undefined {
  const fail = (error: unknown): void => next(error || new Error('The route failed without a reason.'));
  try {
    const result = produce();
    if ('then' in result) return result.then((resolved) => send(resolved, response, fail), fail);
    send(result, response, fail);
  } catch (error) {
    fail(error);
  }
  return undefined;
}

function send({ status, headers, body, error }: RouteResponse, response: Response, fail: NextFunction): void {
  const exchange = error === undefined ? undefined : HttpExchange.find(response);
  if (exchange) exchange.error = error;
  // The handler may have answered through the framework's own objects.
  if (response.headersSent) return;

  try {
    response.statusCode = status;
    for (const name in headers) {
      const value = headers[name];
      if (value === undefined) continue;
      if (name === 'set-cookie') response.append(name, value as string | string[]);
      else response.setHeader(name, value);
    }
    if (typeof body === 'object' && 'pipe' in body) return pipe(body, response, fail);
    if (body !== undefined) response.setHeader('content-length', Buffer.byteLength(body));
    response.end(body);
  } catch (failure) {
    fail(failure);
  }
}

/** Unlike `pipeline`, this leaves the response open after an error, so one before the first byte can be answered. */
function pipe(stream: Readable, response: Response, fail: NextFunction): void {
  stream.on('error', (error) => response.destroyed || fail(error));
  if (response.destroyed) return void stream.destroy();
  response.once('close', () => stream.destroy());
  stream.pipe(response);
}

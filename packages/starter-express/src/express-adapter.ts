import type { RequestListener, Server, ServerResponse } from 'node:http';
import {
  HealthRoutes,
  HttpExchanges,
  HttpRoutes,
  HttpServerFactory,
  RouteErrorHandler,
  RouteGroups,
  type RouteMapping,
  RouteProvider,
  WebServerAdapter,
} from '@vernal/autoconfigure/web';
import { all, Component, Logger, optional, UsageError } from '@vernal/boot';
import type { ErrorRequestHandler, Express, RequestHandler, Router } from 'express';
import { lastErrorHandler } from './error-handler.js';
import { instrument, type Layer, routePatterns } from './instrument.js';
import { ProvidedRoutes } from './provided-routes.js';
import { ExpressApp, ExpressMiddleware, loadExpress, STACK } from './tokens.js';

/** Mounts the middleware beans and the routes on the Express application, and puts a Node server in front of it. */
@Component({
  inject: [
    ExpressApp,
    all(ExpressMiddleware),
    RouteGroups,
    all(RouteProvider),
    optional(RouteErrorHandler),
    HttpRoutes,
    ProvidedRoutes,
    Logger,
    HttpServerFactory,
    HttpExchanges,
  ],
})
export class ExpressAdapter extends WebServerAdapter {
  readonly server: Server;

  constructor(
    private readonly app: Express,
    private readonly middleware: readonly ExpressMiddleware[],
    private readonly groups: RouteGroups,
    private readonly providers: readonly RouteProvider[],
    private readonly errorHandler: RouteErrorHandler | undefined,
    private readonly routes: HttpRoutes,
    private readonly provided: ProvidedRoutes,
    private readonly logger: Logger,
    serverFactory: HttpServerFactory,
    exchanges: HttpExchanges,
  ) {
    super();
    const handle: RequestListener = app;
    this.server = serverFactory.create(
      (request, response) => void exchanges.of(request, response).call(() => handle(request, response)),
      { ServerResponse: responseClassOf(app) },
    );
  }

  async prepare(): Promise<void> {
    const { app, provided, errorHandler } = this;
    const handlers = this.middleware.map(toHandler);
    for (const handler of handlers) if (handler.length < 4) app.use(handler);
    const mappings = listRoutes(app.router, '', 'ExpressApp');

    const fixedPaths = new Set<string>();
    await this.routes.collect(this.providers);
    app.use(provided.dispatcher(fixedPaths));
    for (const group of this.groups.of<Router>(STACK)) {
      const router = this.#createRouter();
      await group.register(router);
      app.use(group.prefix || '/', router);
      mappings.push(...listRoutes(router, group.prefix, group.name));
    }
    for (const mapping of mappings) {
      this.routes.addMapping(mapping);
      this.#checkDuplicate(mapping);
      if (!/[:*{]/.test(mapping.path)) fixedPaths.add(`${mapping.method} ${mapping.path}`);
    }

    for (const handler of handlers) if (handler.length >= 4) app.use(handler);
    if (errorHandler) app.use(provided.notFoundHandler(errorHandler), provided.errorHandler(errorHandler));
    app.use(lastErrorHandler(this.logger));
    instrument(app);
  }

  /** Fastify refuses a second handler for a route. On Express, an application may have its own for the health path. */
  #checkDuplicate(mapping: RouteMapping): void {
    const rival = this.routes.findDuplicate(mapping);
    if (!rival) return;
    const message = `${rival.name} and ${mapping.name} both serve ${mapping.method} ${mapping.path}.`;
    const health = this.providers.find((provider) => provider instanceof HealthRoutes);
    if (!health?.routes().some(({ name }) => name === rival.name)) throw new UsageError(`${message} Move one.`);
    this.logger.warn(`${message} Only one is reached.`);
  }

  #createRouter(): Router {
    return loadExpress().Router({
      mergeParams: true,
      caseSensitive: this.app.enabled('case sensitive routing'),
      strict: this.app.enabled('strict routing'),
    });
  }
}

/**
 * Makes responses that have the application's prototype from the start. Express would otherwise change the prototype
 * of each, after which V8 gives every response a hidden class of its own, and all code that uses it is slow.
 */
function responseClassOf(app: Express): typeof ServerResponse {
  const { ServerResponse: NodeResponse } = require('node:http') as typeof import('node:http');
  function ExpressResponse(this: ServerResponse, ...args: unknown[]): void {
    Reflect.apply(NodeResponse, this, args);
  }
  ExpressResponse.prototype = app.response;
  return ExpressResponse as unknown as typeof ServerResponse;
}

function toHandler(middleware: ExpressMiddleware): RequestHandler | ErrorRequestHandler {
  if (typeof middleware === 'function') return middleware;
  if (typeof middleware?.use === 'function') return middleware.use.bind(middleware);
  throw new UsageError('An ExpressMiddleware bean must be a function, or have a method use(req, res, next).');
}

/** The routes of a router and of those mounted on it. It also records the whole pattern of each. */
function listRoutes(router: { stack?: unknown[] }, prefix: string, name: string): RouteMapping[] {
  return ((router.stack ?? []) as Layer[]).flatMap(({ route, rawPath = '', handle }) => {
    const path = `${prefix}${String(route?.path ?? rawPath)}`.replace(/\/$/, '');
    if (!route) return listRoutes(handle, path, name);
    routePatterns.set(route, path || '/');
    const methods = Object.keys(route.methods).map((method) => (method === '_all' ? 'ALL' : method.toUpperCase()));
    return methods.map((method) => ({ method, path: path || '/', name }));
  });
}

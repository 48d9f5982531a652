import type { RequestListener, Server } from 'node:http';
import {
  HealthRoutes,
  HttpServerFactory,
  RequestScope,
  RouteGroups,
  WebServerAdapter,
} from '@vernal/autoconfigure/web';
import { all, Component, Logger, UsageError } from '@vernal/boot';
import type { ErrorRequestHandler, Express, RequestHandler, Router } from 'express';
import { lastErrorHandler } from './error-handler.js';
import { loadExpress } from './load-express.js';
import { ExpressApp, ExpressMiddleware, STACK } from './tokens.js';

/** Mounts the middleware beans and the routes on the Express application, and puts a Node server in front of it. */
@Component({
  inject: [ExpressApp, all(ExpressMiddleware), RouteGroups, HealthRoutes, Logger, HttpServerFactory, RequestScope],
})
export class ExpressAdapter extends WebServerAdapter {
  readonly server: Server;

  constructor(
    private readonly app: Express,
    private readonly middleware: readonly ExpressMiddleware[],
    private readonly routes: RouteGroups,
    private readonly health: HealthRoutes,
    private readonly logger: Logger,
    serverFactory: HttpServerFactory,
    scope: RequestScope,
  ) {
    super();
    const handle: RequestListener = app;
    const scoped: RequestListener = (request, response) =>
      scope.run(request, response, () => handle(request, response));
    this.server = serverFactory.create(scope.isNeeded ? scoped : handle);
  }

  async prepare(): Promise<void> {
    const { app } = this;
    const handlers = this.middleware.map(toHandler);
    for (const handler of handlers) if (handler.length < 4) app.use(handler);
    this.#addHealthRoutes();
    for (const group of this.routes.of<Router>(STACK)) {
      const router = loadExpress().Router({
        mergeParams: true,
        caseSensitive: app.enabled('case sensitive routing'),
        strict: app.enabled('strict routing'),
      });
      await group.register(router);
      app.use(group.prefix || '/', router);
    }
    for (const handler of handlers) if (handler.length >= 4) app.use(handler);
    app.use(lastErrorHandler(this.logger));
  }

  #addHealthRoutes(): void {
    const { path } = this.health;
    if (path === undefined) return;
    this.app.get<{ rest?: string[] }>(`${path}{/*rest}`, async (request, response) => {
      const { status, headers, body } = await this.health.answer(request.params.rest?.join('/'));
      response.writeHead(status, headers).end(body);
    });
  }
}

function toHandler(middleware: ExpressMiddleware): RequestHandler | ErrorRequestHandler {
  if (typeof middleware === 'function') return middleware;
  if (typeof middleware?.use === 'function') return middleware.use.bind(middleware);
  throw new UsageError('An ExpressMiddleware bean must be a function, or have a method use(req, res, next).');
}

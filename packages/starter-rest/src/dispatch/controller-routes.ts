import {
  type HttpRoute,
  RouteErrorHandler,
  RouteProvider,
  type RouteRequest,
  type RouteResponse,
} from '@vernal/autoconfigure/web';
import { all, ApplicationContext, type BeanDefinition, Component, Logger, UsageError } from '@vernal/boot';
import { classNameOf, type ControllerRoute, findRoutes } from '../controllers/controller-model.js';
import { guardDefinitionOf } from '../controllers/guard-definitions.js';
import { joinPaths } from '../controllers/paths.js';
import { GlobalGuard, type Guard, type GuardKey } from '../controllers/route-options.js';
import { HttpError } from '../http/http-error.js';
import { RestProperties } from '../rest-properties.js';
import { type Methods, supplierOf } from './beans.js';
import { Cors } from './cors.js';
import { ErrorResponder, fromFramework } from './error-responder.js';
import { EventStreams } from './event-streams.js';
import { IncomingRequest } from './incoming-request.js';
import { andThen } from './maybe-promise.js';
import { type ResponseRules, toProblem } from './responses.js';
import { type RouteGuard, RouteHandler } from './route-handler.js';

/** Gives the web stack the controllers' routes, and answers the requests that fail before they reach one. */
@Component({ inject: [ApplicationContext, RestProperties, all(GlobalGuard), Logger], provides: [RouteErrorHandler] })
export class ControllerRoutes extends RouteProvider implements RouteErrorHandler {
  readonly #controllers = new Map<HttpRoute | undefined, BeanDefinition>();
  readonly #cors: Cors | undefined;
  readonly #errors: ErrorResponder;
  readonly #streamEvents: ResponseRules['streamEvents'];

  constructor(
    private readonly context: ApplicationContext,
    private readonly properties: RestProperties,
    private readonly globalGuards: readonly Guard[],
    logger: Logger,
  ) {
    super();
    const streams = new EventStreams(context.closingSignal);
    this.#streamEvents = (events, request) => streams.stream(events, request);
    this.#errors = new ErrorResponder(context, logger, this.#streamEvents);
    this.#cors = Cors.of(properties.cors);
  }

  async routes(): Promise<HttpRoute[]> {
    const { beanFactory, environment } = this.context;
    const globalGuards = [
      ...(await this.#guardsOf(this.properties.guards)),
      ...this.globalGuards.map((guard) => ({ name: guard.constructor.name, bean: () => guard })),
    ];
    const routes: HttpRoute[] = [];
    for (const route of findRoutes(beanFactory, environment)) {
      const guards = [...(route.skipsGlobalGuards ? [] : globalGuards), ...(await this.#guardsOf(route.guards))];
      routes.push(this.#toHttpRoute(route, guards));
    }
    const refuse = (request: RouteRequest): RouteResponse =>
      toProblem(new HttpError(403, 'This cross-origin request is not allowed.'), new IncomingRequest(request));
    return [...routes, ...(this.#cors?.preflightRoutes(routes, refuse) ?? [])];
  }

  async handle(error: unknown, request: RouteRequest, route?: HttpRoute): Promise<RouteResponse> {
    const controller = this.#controllers.get(route);
    const response = await this.#errors.respond(fromFramework(error), new IncomingRequest(request), controller);
    return this.#cors?.apply(response, request) ?? response;
  }

  #toHttpRoute(route: ControllerRoute, guards: readonly RouteGuard[]): HttpRoute {
    const { definition } = route.use;
    const cors = this.#cors;
    const controller = supplierOf<Methods>(this.context, definition);
    const handler = new RouteHandler(route, {
      controller,
      guards,
      errors: this.#errors,
      streamEvents: this.#streamEvents,
    });
    const httpRoute: HttpRoute = {
      method: route.method,
      path: joinPaths(this.properties.basePath, route.path),
      name: route.name,
      handle: cors
        ? (request) => andThen(handler.handle(request), (response) => cors.apply(response, request))
        : (request) => handler.handle(request),
    };
    this.#controllers.set(httpRoute, definition);
    return httpRoute;
  }

  /** A singleton is built now, so that one that is no guard fails the start and not a request. */
  async #guardsOf(keys: readonly GuardKey[]): Promise<RouteGuard[]> {
    const guards: RouteGuard[] = [];
    for (const definition of keys.map((key) => guardDefinitionOf(this.context, key))) {
      const guard = { name: classNameOf(definition), bean: supplierOf<Guard>(this.context, definition) };
      if (definition.scope === 'singleton' && typeof (await guard.bean()).canActivate !== 'function') {
        throw new UsageError(`${guard.name} is used as a guard, so it needs a method canActivate(request).`);
      }
      guards.push(guard);
    }
    return guards;
  }
}

import type { RouteRequest, RouteResponse } from '@vernal/autoconfigure/web';
import { UsageError } from '@vernal/boot';
import type { ControllerRoute } from '../controllers/controller-model.js';
import type { Guard } from '../controllers/route-options.js';
import { HttpError } from '../http/http-error.js';
import { standardOf } from '../schemas/schema.js';
import { type BeanSupplier, callMethod, type Methods } from './beans.js';
import type { ErrorResponder } from './error-responder.js';
import { IncomingRequest } from './incoming-request.js';
import { andThen, isThenable, type MaybePromise } from './maybe-promise.js';
import { type ResponseRules, toResponse } from './responses.js';
import { RequestValidator } from './validation.js';

/** A guard of a route. */
export interface RouteGuard {
  readonly name: string;
  readonly bean: BeanSupplier<Guard>;
}

/** What serving a route needs besides its declaration. */
export interface RouteDependencies {
  readonly controller: BeanSupplier<Methods>;
  readonly guards: readonly RouteGuard[];
  readonly errors: ErrorResponder;
  readonly streamEvents: ResponseRules['streamEvents'];
}

/** Serves one route: guards, validation, the controller's method, and the response or the error's. */
export class RouteHandler {
  readonly #validator: RequestValidator;
  readonly #rules: ResponseRules;

  constructor(
    private readonly route: ControllerRoute,
    private readonly dependencies: RouteDependencies,
  ) {
    const { status, response } = route.options;
    const schema = response && standardOf(response, 'response');
    this.#validator = new RequestValidator(route.options);
    this.#rules = { name: route.name, status, schema, streamEvents: dependencies.streamEvents };
  }

  /** It never throws or rejects. */
  handle(source: RouteRequest): MaybePromise<RouteResponse> {
    const request = new IncomingRequest(source);
    try {
      const checked = andThen(this.#applyGuards(request, 0), () => this.#validator.validate(request));
      const result = andThen(checked, () => this.#callController(request));
      if (!isThenable(result)) return this.#respond(result, request);
      return Promise.resolve(result).then(
        (value) => this.#respond(value, request),
        (error) => this.#fail(error, request),
      );
    } catch (error) {
      return this.#fail(error, request);
    }
  }

  #applyGuards(request: IncomingRequest, index: number): MaybePromise<void> {
    const guard = this.dependencies.guards[index];
    if (!guard) return;
    const verdict = andThen(guard.bean(), (bean) => bean.canActivate(request));
    return andThen(verdict, (isAllowed: unknown) => {
      if (isAllowed === true) return this.#applyGuards(request, index + 1);
      if (isAllowed) throw new UsageError(`${guard.name}.canActivate must return true or false.`);
      throw new HttpError(403);
    });
  }

  #callController(request: IncomingRequest): unknown {
    return andThen(this.dependencies.controller(), (bean) => callMethod(bean, this.route.use, request));
  }

  #respond(result: unknown, request: IncomingRequest): MaybePromise<RouteResponse> {
    if (result instanceof Error) return this.#fail(result, request);
    try {
      // Fastify's reply is a thenable, but Express's response is returned by calls such as `response.json(...)`.
      const response = toResponse(result === request.raw.response ? undefined : result, request, this.#rules);
      return isThenable(response) ? response.catch((error) => this.#fail(error, request)) : response;
    } catch (error) {
      return this.#fail(error, request);
    }
  }

  #fail(error: unknown, request: IncomingRequest): Promise<RouteResponse> {
    return this.dependencies.errors.respond(error, request, this.route.use.definition);
  }
}

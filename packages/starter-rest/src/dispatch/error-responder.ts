import { describeError, type RouteResponse } from '@vernal/autoconfigure/web';
import {
  type AnnotationUse,
  type ApplicationContext,
  type BeanDefinition,
  type Logger,
  UsageError,
} from '@vernal/boot';
import { ExceptionHandlerAnnotation } from '../controllers/annotations.js';
import { classNameOf, findControllers } from '../controllers/controller-model.js';
import { HttpError } from '../http/http-error.js';
import { HttpResponse } from '../http/http-response.js';
import { type BeanSupplier, callMethod, type Methods, supplierOf } from './beans.js';
import type { IncomingRequest } from './incoming-request.js';
import { type ResponseRules, toProblem, toResponse } from './responses.js';

interface Handler {
  readonly name: string;
  readonly bean: BeanSupplier<Methods>;
  readonly use: AnnotationUse;
}

/** Handlers by the prototype of the errors that they take. */
type Handlers = Map<unknown, Handler>;

/** Answers an error through the nearest `@ExceptionHandler`, or with a problem document. */
export class ErrorResponder {
  /** The key `undefined` holds those for all controllers. */
  readonly #handlers = new Map<BeanDefinition | undefined, Handlers>();

  constructor(
    context: ApplicationContext,
    private readonly logger: Logger,
    private readonly streamEvents: ResponseRules['streamEvents'],
  ) {
    const controllers = findControllers(context.beanFactory);
    for (const use of context.findAnnotated(ExceptionHandlerAnnotation)) {
      const { definition, method, options } = use;
      const owner = controllers.has(definition) ? definition : undefined;
      const handlers = this.#handlers.get(owner) ?? new Map<unknown, Handler>();
      const name = `${classNameOf(definition)}.${String(method)}`;
      const bean = supplierOf<Methods>(context, definition);
      for (const { prototype } of options.types) handlers.set(prototype, { name, bean, use });
      this.#handlers.set(owner, handlers);
    }
  }

  /** It never rejects. An error that ends in a status of 500 or more is logged. */
  async respond(thrown: unknown, request: IncomingRequest, controller?: BeanDefinition): Promise<RouteResponse> {
    let error = thrown;
    let response: RouteResponse;
    try {
      response = await this.#handle(thrown, request, controller);
    } catch (failure) {
      const isDeliberate = failure === thrown || failure instanceof HttpError;
      if (!isDeliberate) this.#log(thrown, request, 500);
      error = isDeliberate ? thrown : failure;
      response = problemOf(failure, request);
    }
    this.#log(error, request, response.status);
    return { ...response, error };
  }

  async #handle(error: unknown, request: IncomingRequest, controller?: BeanDefinition): Promise<RouteResponse> {
    const handler = this.#nearestHandler(error, controller);
    if (!handler) return toProblem(toHttpError(error), request);
    const { name, bean, use } = handler;
    const result = await callMethod(await bean(), use, error, request);
    if (result === undefined || result instanceof HttpError) return toProblem(toHttpError(result ?? error), request);
    if (!(result instanceof HttpResponse)) throw new UsageError(`${name} must return an HttpResponse or an HttpError.`);
    return toResponse(result, request, { name, status: toHttpError(error).status, streamEvents: this.streamEvents });
  }

  /** For one class of errors, the controller's own handler comes first. */
  #nearestHandler(error: unknown, controller: BeanDefinition | undefined): Handler | undefined {
    const own = this.#handlers.get(controller);
    const shared = this.#handlers.get(undefined);
    for (let prototype = Object(error) as unknown; prototype; prototype = Object.getPrototypeOf(prototype)) {
      const handler = own?.get(prototype) ?? shared?.get(prototype);
      if (handler) return handler;
    }
    return undefined;
  }

  #log(error: unknown, request: IncomingRequest, statusCode: number): void {
    const { name, message } = Object(error) as Partial<Error>;
    const isCancelled = name === 'AbortError' && request.signal.aborted;
    const level = statusCode >= 500 && !isCancelled ? 'error' : 'debug';
    const fields = { req: { method: request.method, url: request.path }, res: { statusCode }, err: error };
    this.logger[level](typeof message === 'string' ? message : 'The request failed', fields);
  }
}

/** An error from the framework or its middleware. One that blames the client becomes an `HttpError`. */
export function fromFramework(error: unknown): unknown {
  const { status, message, headers } = describeError(error);
  if (error instanceof HttpError || (status === 500 && message === undefined)) return error;
  const detail = status === 413 ? 'The body is too large.' : message;
  return new HttpError(status, detail, { headers, cause: error });
}

/** A `status` alone is not enough to show an error, since HTTP clients put another server's status on theirs. */
function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  const isMarked = typeof (Object(error) as { expose?: unknown }).expose === 'boolean';
  const converted = isMarked ? fromFramework(error) : undefined;
  return converted instanceof HttpError ? converted : new HttpError(500);
}

/** An error's own extensions or headers may be what cannot be sent. */
function problemOf(error: unknown, request: IncomingRequest): RouteResponse {
  try {
    return toProblem(toHttpError(error), request);
  } catch {
    return toProblem(new HttpError(500), request);
  }
}

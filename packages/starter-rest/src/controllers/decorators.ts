import {
  type Class,
  type ClassAnnotation,
  Component,
  type ComponentOptions,
  composeDecorators,
  type Dependency,
  type ResolvedAll,
  UsageError,
} from '@vernal/boot';
import type { HttpError } from '../http/http-error.js';
import type { HttpRequest } from '../http/http-request.js';
import type { HttpResponse } from '../http/http-response.js';
import type { SchemaInput, SchemaOutput } from '../schemas/schema.js';
import { ControllerAnnotation, ExceptionHandlerAnnotation, ROUTE_ANNOTATIONS } from './annotations.js';
import type { ErrorClass, RouteOptions } from './route-options.js';

type Method = (...args: never[]) => unknown;

/** The ways to write `@Controller`. The compiler checks an `inject` list against the constructor. */
export interface ControllerDecorator extends ClassAnnotation {
  <const D extends readonly Dependency[]>(
    prefix: string,
    options: Omit<ComponentOptions, 'inject'> & { inject: D },
  ): (type: new (...args: ResolvedAll<D>) => unknown, context?: ClassDecoratorContext) => void;
  (prefix?: string, options?: Omit<ComponentOptions, 'inject'>): ClassAnnotation;
}

/** Declares a component whose methods serve routes below a prefix. It takes `@Component`'s options second. */
export const Controller = function Controller(first: string | Class = '', second?: ComponentOptions) {
  if (typeof first === 'function') return bareController(first, second as ClassDecoratorContext);
  if (typeof first === 'string') return composeDecorators(Component(second), ControllerAnnotation(first));
  throw new UsageError("@Controller takes its prefix first: @Controller('/notes', { ... }).");
} as ControllerDecorator;

const bareController = composeDecorators(Component(), ControllerAnnotation(''));

/** A part's type after validation, or `Otherwise` if the route has no schema for it. */
type Validated<Options, Name extends string, Otherwise> =
  Options extends Record<Name, infer S> ? SchemaOutput<S> : Otherwise;

/** Without a schema, any parameter that the method asks for is text. */
type TextParams<M extends Method> = Parameters<M>[0] extends { params: infer P } ? Record<keyof P, string> : never;

/** What the method will be given. `never` fits whatever type it declares. */
type RequestFor<Options, M extends Method> = HttpRequest<{
  params: Validated<Options, 'params', TextParams<M>>;
  query: Validated<Options, 'query', HttpRequest['query']>;
  headers: Validated<Options, 'headers', HttpRequest['headers']>;
  body: Validated<Options, 'body', unknown>;
  principal: never;
}>;

/** What the method may return. */
type ResultFor<Options> = Options extends { response: infer S } ? SchemaInput<S> | HttpResponse : unknown;

/** `unknown` if a method takes these arguments and returns this result. Otherwise a type for the compiler's error. */
type Fits<M extends Method, Args extends unknown[], Result> = ((...args: Parameters<M>) => void) extends (
  ...args: Args
) => void
  ? Awaited<ReturnType<M>> extends Result
    ? unknown
    : { mustReturn: Result }
  : { mustAccept: Args };

/** A decorator for a method that fits a route's schemas. */
export interface RouteAnnotation<Options> {
  <M extends Method>(
    owner: object,
    name: string | symbol,
    descriptor: TypedPropertyDescriptor<M> & Fits<M, [RequestFor<Options, M>], ResultFor<Options>>,
  ): void;
  <M extends Method>(
    method: M & Fits<M, [RequestFor<Options, M>], ResultFor<Options>>,
    context: ClassMethodDecoratorContext,
  ): void;
}

/** The ways to write `@Get` and the other route decorators. */
export interface RouteDecorator extends RouteAnnotation<object> {
  (path?: string): RouteAnnotation<object>;
  <Options extends RouteOptions>(
    path: string,
    options: Options & Record<Exclude<keyof Options, keyof RouteOptions>, never>,
  ): RouteAnnotation<Options>;
}

/** Serves `GET` and `HEAD` requests for a path below the controller's prefix. */
export const Get = ROUTE_ANNOTATIONS.GET as RouteDecorator;

/** Serves `POST` requests for a path below the controller's prefix. */
export const Post = ROUTE_ANNOTATIONS.POST as RouteDecorator;

/** Serves `PUT` requests for a path below the controller's prefix. */
export const Put = ROUTE_ANNOTATIONS.PUT as RouteDecorator;

/** Serves `PATCH` requests for a path below the controller's prefix. */
export const Patch = ROUTE_ANNOTATIONS.PATCH as RouteDecorator;

/** Serves `DELETE` requests for a path below the controller's prefix. */
export const Delete = ROUTE_ANNOTATIONS.DELETE as RouteDecorator;

type FitsHandler<M extends Method, E> = Fits<M, [E, HttpRequest], HttpResponse | HttpError | void>;

/** A decorator for a method that takes errors of type `E`. */
export interface HandlerAnnotation<E> {
  <M extends Method>(
    owner: object,
    name: string | symbol,
    descriptor: TypedPropertyDescriptor<M> & FitsHandler<M, E>,
  ): void;
  <M extends Method>(method: M & FitsHandler<M, E>, context: ClassMethodDecoratorContext): void;
}

/**
 * Makes a method answer errors of these classes: those of its own controller, or on any other bean those of all
 * controllers. It gets the error and the request, and returns an `HttpResponse` or an `HttpError`.
 */
export function ExceptionHandler<const Types extends readonly [ErrorClass, ...ErrorClass[]]>(
  ...types: Types
): HandlerAnnotation<Types[number] extends ErrorClass<infer E> ? E : never> {
  if (typeof types[1] === 'string' || typeof types[1] === 'object') {
    throw new UsageError('@ExceptionHandler needs the class of the errors: @ExceptionHandler(NotFound).');
  }
  return ExceptionHandlerAnnotation(types) as never;
}

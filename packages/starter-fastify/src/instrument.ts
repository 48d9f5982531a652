import { HttpExchange, type HttpExchanges } from '@vernal/autoconfigure/web';
import type { FastifyInstance, FastifyReply, FastifyRequest, onRequestHookHandler, RouteOptions } from 'fastify';

type Callback = (this: unknown, ...args: unknown[]) => unknown;

const WRAPPED = Symbol('vernal.wrapped');

/** The hooks that receive a request and a reply, in that order. */
const REQUEST_HOOKS = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onResponse',
  'onError',
  'onTimeout',
] as const;

/**
 * Makes every hook and handler that is added from now on run through its request's `HttpExchange`. It uses hooks
 * rather than Node's server, so it covers `app.inject()` too.
 */
export function instrument(app: FastifyInstance, exchanges: HttpExchanges, mayHaveRoutes: boolean): void {
  const wrapper = new Wrapper(exchanges);

  // These hooks give an exchange to requests that reach no wrapped function.
  const enter: onRequestHookHandler = (request, reply, done) => wrapper.exchangeOf(request, reply).call(done);
  if (exchanges.isObserved || mayHaveRoutes) app.addHook('onRequest', enter);
  if (exchanges.isObserved && mayHaveRoutes) app.addHook('preHandler', enter);
  // The router answers some requests before any hook, such as one with a broken percent-escape.
  if (exchanges.isObserved)
    app.server.prependListener('request', (request, response) => exchanges.of(request, response));

  // Child instances inherit from the root, so these replacements reach every plugin.
  replaceMethod(app, 'addHook', ([name, hook]) => [name, isRequestHook(name) ? wrapper.hook(hook) : hook]);
  replaceMethod(app, 'setErrorHandler', ([handler]) => [wrapper.errorHandler(handler)]);
  replaceMethod(app, 'setNotFoundHandler', (args) => args.map((it) => wrapper.notFoundArgument(it)));
  app.addHook('onRoute', (route) => wrapper.route(route));
  noticeAwaitedReplies(app);
}

/** Wraps the functions that Fastify calls for a request. Anything else is left for Fastify to refuse. */
class Wrapper {
  constructor(private readonly exchanges: HttpExchanges) {}

  route(route: RouteOptions): void {
    route.handler = this.#handler(route.handler);
    if (route.errorHandler) route.errorHandler = this.errorHandler(route.errorHandler);
    Object.assign(route, this.#hooksOf(route));
  }

  hook<T>(hook: T): T {
    return this.#wrap(hook, (original, exchangeOf) => {
      return function (...args) {
        const exchange = exchangeOf(args[0], args[1]);
        const done = args.at(-1);
        if (typeof done === 'function') args[args.length - 1] = exchange.bind(done as Callback);
        return exchange.call(() => original.apply(this, args));
      };
    });
  }

  errorHandler<T>(handler: T): T {
    return this.#wrap(handler, (original, exchangeOf) => {
      return function (error, request, reply) {
        const exchange = exchangeOf(request, reply);
        exchange.error ??= error;
        return exchange.call(() => original.call(this, error, request, reply));
      };
    });
  }

  /** `setNotFoundHandler` takes a handler, with or without options that hold hooks. */
  notFoundArgument(argument: unknown): unknown {
    if (typeof argument !== 'object' || argument === null) return this.#handler(argument);
    return { ...argument, ...this.#hooksOf(argument) };
  }

  #handler<T>(handler: T): T {
    return this.#wrap(handler, (original, exchangeOf) => {
      return function (request, reply) {
        return exchangeOf(request, reply).call(() => original.call(this, request, reply));
      };
    });
  }

  #hooksOf(options: Partial<Record<(typeof REQUEST_HOOKS)[number], unknown>>): object {
    const entries = REQUEST_HOOKS.filter((name) => options[name]).map((name) => {
      const hooks = options[name];
      return [name, Array.isArray(hooks) ? hooks.map((hook: unknown) => this.hook(hook)) : this.hook(hooks)] as const;
    });
    return Object.fromEntries(entries);
  }

  #wrap<T>(original: T, create: (original: Callback, exchangeOf: Wrapper['exchangeOf']) => Callback): T {
    if (typeof original !== 'function' || Object.hasOwn(original, WRAPPED)) return original;
    // Fastify prints a function's name, and checks its length and whether it is async.
    return Object.defineProperties(Object.assign(create(original as Callback, this.exchangeOf), original), {
      name: { value: original.name },
      length: { value: original.length },
      constructor: { value: original.constructor },
      [WRAPPED]: { value: true },
    });
  }

  readonly exchangeOf = (request: unknown, reply: unknown): HttpExchange => {
    const exchange = this.exchanges.of((request as FastifyRequest).raw, (reply as FastifyReply).raw);
    if (this.exchanges.isObserved) exchange.route ??= patternOf(request as FastifyRequest);
    return exchange;
  };
}

/** A route that is also served with a slash at the end has one pattern for both. */
function patternOf({ routeOptions: { url } }: FastifyRequest): string | undefined {
  return url !== undefined && url.length > 1 && url.endsWith('/') ? url.slice(0, -1) : url;
}

function isRequestHook(name: unknown): boolean {
  return (REQUEST_HOOKS as readonly unknown[]).includes(name);
}

function replaceMethod(app: FastifyInstance, name: keyof FastifyInstance, map: (args: unknown[]) => unknown[]): void {
  const methods = app as unknown as Record<typeof name, Callback>;
  const original = methods[name];
  methods[name] = function (...args) {
    return original.apply(this, map(args));
  };
}

/** `return reply` and `await reply` never finish once the client has left, so a shutdown must not wait for them. */
function noticeAwaitedReplies(app: FastifyInstance): void {
  function then(this: FastifyReply, ...args: Parameters<FastifyReply['then']>): void {
    HttpExchange.find(this.raw)?.awaitsResponse();
    let prototype = Object.getPrototypeOf(this) as FastifyReply;
    while (prototype.then === then) prototype = Object.getPrototypeOf(prototype) as FastifyReply;
    prototype.then.apply(this, args);
  }
  app.decorateReply('then', then);
}

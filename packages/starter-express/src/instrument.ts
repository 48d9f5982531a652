import { HttpExchange } from '@vernal/autoconfigure/web';
import type { Express, NextFunction, Request, Response } from 'express';

type Handler = (...args: unknown[]) => unknown;

/** What Express's router keeps for each middleware, mounted router, route and handler of a route. */
export interface Layer {
  handle: Handler & { stack?: Layer[] };
  name: string;
  rawPath?: unknown;
  /** Gives the start of the path that the layer accepts. */
  match(path: string): { path: string } | false;
  route?: { path: unknown; methods: Record<string, boolean> };
  [WRAPPED]?: true;
  handleRequest: (this: Layer, request: Request, response: Response, next: NextFunction) => void;
  handleError: (this: Layer, error: unknown, request: Request, response: Response, next: NextFunction) => void;
}

const WRAPPED = Symbol('vernal.wrapped');

/** The whole path pattern of each route whose prefix is known. */
export const routePatterns = new WeakMap<object, string>();
const instrumentedPrototypes = new WeakSet<object>();

/**
 * Makes every middleware and handler run through its request's `HttpExchange`. Express has no hook for that, and a
 * mounted application's layers cannot be listed, so each layer is wrapped when such a request first reaches it.
 */
export function instrument(app: Express): void {
  const prototype = Object.getPrototypeOf(app.router.stack[0]) as Layer;
  if (instrumentedPrototypes.has(prototype)) return;
  instrumentedPrototypes.add(prototype);

  const { handleRequest, handleError } = prototype;
  prototype.handleRequest = function (request, response, next) {
    const exchange = HttpExchange.find(response);
    if (exchange && this.route) exchange.route = routePatterns.get(this.route) ?? String(this.route.path);
    if (exchange && !this[WRAPPED]) wrap(this);
    handleRequest.call(this, request, response, next);
  };
  prototype.handleError = function (error, request, response, next) {
    const exchange = HttpExchange.find(response);
    if (exchange) exchange.error ??= error;
    if (exchange && !this[WRAPPED]) wrap(this);
    handleError.call(this, error, request, response, next);
  };
}

function wrap(layer: Layer): void {
  layer[WRAPPED] = true;
  const original = layer.handle;
  // Routes and routers only pass the request on to other layers.
  if (layer.route || original.stack) return;

  const wrapped: Handler = (...args) => {
    const exchange = HttpExchange.find(args.at(-2) as Response);
    if (!exchange) return original(...args);
    args[args.length - 1] = exchange.bind(args.at(-1) as NextFunction);
    return exchange.call(() => original(...args));
  };
  // Express tells an error handler by its length.
  layer.handle = Object.defineProperties(wrapped, {
    name: { value: original.name },
    length: { value: original.length },
  });
}

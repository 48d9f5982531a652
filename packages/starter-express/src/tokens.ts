import { createRoutesDecorator, type RoutesDecorator } from '@vernal/autoconfigure/web';
import { token } from '@vernal/boot';
import type { ErrorRequestHandler, Express, RequestHandler, Router } from 'express';

export const STACK = 'express';

/** Express itself, which is loaded only once it is the chosen stack. */
export function loadExpress(): typeof import('express') {
  return require('express') as typeof import('express');
}

/** The Express application. Declare a bean of this token to use one of your own. */
export const ExpressApp = token<Express>('ExpressApp');

/** A middleware function, or an object whose `use` method is one. */
export type ExpressMiddleware = RequestHandler | ErrorRequestHandler | { use: RequestHandler | ErrorRequestHandler };

/** Beans of this token are mounted by `@Order`: before the routes, or after them if they take four parameters. */
export const ExpressMiddleware = token<ExpressMiddleware>('ExpressMiddleware');

/** Changes the application before anything is mounted. Declare a bean of this class; several apply by `@Order`. */
export abstract class ExpressCustomizer {
  /** A promise is awaited. */
  abstract customize(app: Express): unknown;
}

/** Marks a component whose `register(router)` gets a router of its own, mounted at a prefix. */
export const Routes: RoutesDecorator<Router> = createRoutesDecorator(STACK);

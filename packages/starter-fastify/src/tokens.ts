import { createRoutesDecorator, type RouteRegistrar, type RoutesDecorator } from '@vernal/autoconfigure/web';
import { token } from '@vernal/boot';
import type { FastifyInstance, FastifyPluginCallback, FastifyServerOptions } from 'fastify';

export const STACK = 'fastify';

/** The root Fastify instance. Declare a bean of this token, from a sync method, to use an instance of your own. */
export const FastifyApp = token<FastifyInstance>('FastifyApp');

/** A plugin function, sync, async or with a callback, or an object with `register(app)`. */
export type FastifyPlugin = ((...args: Parameters<FastifyPluginCallback>) => unknown) | RouteRegistrar<FastifyInstance>;

/** Beans of this token are registered on the root instance, by `@Order` and before any route. */
export const FastifyPlugin = token<FastifyPlugin>('FastifyPlugin');

/** Changes the options before Fastify is created. Declare a bean of this class; several apply by `@Order`. */
export abstract class FastifyOptionsCustomizer {
  /** A promise is awaited. */
  abstract customize(options: FastifyServerOptions): unknown;
}

/** Marks a component whose `register(app)` gets a plugin scope of its own, under a prefix. */
export const Routes: RoutesDecorator<FastifyInstance> = createRoutesDecorator(STACK);

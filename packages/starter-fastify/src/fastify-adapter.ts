import type { Server } from 'node:http';
import {
  HttpExchanges,
  HttpRoutes,
  type ListenAddress,
  RouteGroups,
  RouteProvider,
  WebServerAdapter,
} from '@vernal/autoconfigure/web';
import { all, Component, UsageError } from '@vernal/boot';
import type { FastifyInstance, FastifyPluginAsync, FastifyPluginCallback } from 'fastify';
import { setLastErrorHandler } from './error-handler.js';
import { instrument } from './instrument.js';
import { ProvidedRoutes } from './provided-routes.js';
import { FastifyApp, FastifyPlugin, STACK } from './tokens.js';

const CONFIGURED = Symbol('vernal.configured');
const PROVIDED_ROUTES_PLUGIN = 'ProvidedRoutes';

/** Adds what has to come before the application's own hooks and routes. A second call does nothing. */
@Component({ inject: [HttpExchanges, HttpRoutes, ProvidedRoutes] })
export class FastifySetup {
  constructor(
    private readonly exchanges: HttpExchanges,
    private readonly routes: HttpRoutes,
    private readonly provided: ProvidedRoutes,
  ) {}

  apply(app: FastifyInstance, { isNew }: { isNew: boolean }): FastifyInstance {
    if (app.hasDecorator(CONFIGURED)) return app;
    app.decorate(CONFIGURED, true);
    instrument(app, this.exchanges, !isNew);
    setLastErrorHandler(app, (error, request, reply) => this.provided.answerError(error, request, reply));
    listRoutes(app, this.routes);
    return app;
  }
}

/** Registers the plugin beans and the routes with Fastify, and starts and stops it through its own API. */
@Component({
  inject: [FastifyApp, FastifySetup, all(FastifyPlugin), RouteGroups, all(RouteProvider), HttpRoutes, ProvidedRoutes],
})
export class FastifyAdapter extends WebServerAdapter {
  readonly server: Server;

  constructor(
    private readonly app: FastifyInstance,
    private readonly setup: FastifySetup,
    private readonly plugins: readonly FastifyPlugin[],
    private readonly groups: RouteGroups,
    private readonly providers: readonly RouteProvider[],
    private readonly routes: HttpRoutes,
    private readonly provided: ProvidedRoutes,
  ) {
    super();
    this.server = app.server;
  }

  async prepare(): Promise<void> {
    const { app, provided } = this;
    this.setup.apply(app, { isNew: false });
    const routes = await this.routes.collect(this.providers);
    for (const plugin of this.plugins) app.register(onRoot(plugin));
    for (const group of this.groups.of<FastifyInstance>(STACK)) {
      app.register(
        named(group.name, (scope) => group.register(scope)),
        { prefix: group.prefix },
      );
    }
    app.register(named(PROVIDED_ROUTES_PLUGIN, (scope) => provided.addTo(scope, routes)));
    app.register(onRoot(named('NotFoundHandler', (root) => provided.setNotFoundHandler(root))));
    await app.ready();
  }

  override async listen(address: ListenAddress): Promise<void> {
    await this.app.listen({ ...address });
  }

  override async stop(): Promise<void> {
    await this.app.close();
  }
}

/** Adds the routes that are written in Fastify's API to the mappings, each under the name of its plugin. */
function listRoutes(app: FastifyInstance, routes: HttpRoutes): void {
  app.addHook('onRoute', function (route) {
    const name = this.pluginName.split(' -> ').at(-1)!;
    if (name === PROVIDED_ROUTES_PLUGIN || Reflect.get(route, 'isGeneratedHeadRoute')) return;
    for (const method of [route.method].flat()) routes.addMapping({ method, path: route.url, name });
  });
}

/** A plugin that Fastify's errors and `printPlugins()` call by name. */
function named(name: string, register: (app: FastifyInstance) => unknown): FastifyPluginAsync {
  const plugin = async (app: FastifyInstance): Promise<void> => {
    const result = register(app);
    // `app.get(...)` returns the instance, which is a thenable.
    if (result !== app) await result;
  };
  return Object.assign(Object.defineProperty(plugin, 'name', { value: name }), {
    [Symbol.for('fastify.display-name')]: name,
  });
}

/** A copy of the plugin that gets no scope of its own, so that its hooks and decorators reach every route. */
function onRoot(plugin: FastifyPlugin): FastifyPluginCallback | FastifyPluginAsync {
  const flag = { [Symbol.for('skip-override')]: true };
  if (typeof plugin === 'function') return Object.assign(plugin.bind(undefined), plugin, flag);
  if (typeof plugin?.register !== 'function') {
    throw new UsageError('A FastifyPlugin bean must be a plugin function, or have a method register(app).');
  }
  return Object.assign(
    named(plugin.constructor.name, (app) => plugin.register(app)),
    flag,
  );
}

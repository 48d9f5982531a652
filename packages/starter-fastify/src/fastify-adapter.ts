import type { Server } from 'node:http';
import {
  HealthRoutes,
  type ListenAddress,
  RequestScope,
  RouteGroups,
  WebServerAdapter,
} from '@vernal/autoconfigure/web';
import { all, Component, UsageError } from '@vernal/boot';
import type { FastifyInstance, FastifyPluginAsync, FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import { addRequestScopeHook } from './request-scope-hook.js';
import { FastifyApp, FastifyPlugin, STACK } from './tokens.js';

/** Registers the plugin beans and the routes with Fastify, and starts and stops it through its own API. */
@Component({ inject: [FastifyApp, all(FastifyPlugin), RouteGroups, HealthRoutes, RequestScope] })
export class FastifyAdapter extends WebServerAdapter {
  readonly server: Server;

  constructor(
    private readonly app: FastifyInstance,
    private readonly plugins: readonly FastifyPlugin[],
    private readonly routes: RouteGroups,
    private readonly health: HealthRoutes,
    private readonly scope: RequestScope,
  ) {
    super();
    this.server = app.server;
  }

  async prepare(): Promise<void> {
    const { app } = this;
    addRequestScopeHook(app, this.scope);
    for (const plugin of this.plugins) app.register(onRoot(plugin));
    app.register(named('health', (scope) => this.#addHealthRoutes(scope)));
    for (const group of this.routes.of<FastifyInstance>(STACK)) {
      app.register(
        named(group.name, (scope) => group.register(scope)),
        { prefix: group.prefix },
      );
    }
    await app.ready();
  }

  override async listen(address: ListenAddress): Promise<void> {
    await this.app.listen({ ...address });
  }

  override async stop(): Promise<void> {
    await this.app.close();
  }

  #addHealthRoutes(app: FastifyInstance): void {
    const { path } = this.health;
    if (path === undefined) return;
    const answer = async (request: FastifyRequest<{ Params: { '*'?: string } }>, reply: FastifyReply) => {
      const { status, headers, body } = await this.health.answer(request.params['*']);
      return reply.code(status).headers(headers).send(body);
    };
    app.get(path, answer).get(`${path}/*`, answer);
  }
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

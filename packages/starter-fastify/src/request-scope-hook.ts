import type { RequestScope } from '@vernal/autoconfigure/web';
import type { FastifyInstance } from 'fastify';

const INSTALLED = Symbol('vernal.requestScope');

/** Opens the scope in a hook, not on Node's server, so that `app.inject()` gets one too. A second call does nothing. */
export function addRequestScopeHook(app: FastifyInstance, scope: RequestScope): void {
  if (!scope.isNeeded || app.hasDecorator(INSTALLED)) return;
  app.decorate(INSTALLED, true);
  app.addHook('onRequest', (request, reply, done) => scope.run(request.raw, reply.raw, done));
}

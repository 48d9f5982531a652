import {
  AutoConfiguration,
  ConditionalOnMissingBean,
  ConditionalOnWebApplication,
  type WebStack,
} from '@vernal/autoconfigure';
import { HttpServerFactory, RequestScope, ServerProperties, WebServerConfiguration } from '@vernal/autoconfigure/web';
import { all, Bean } from '@vernal/boot';
import type { FastifyInstance } from 'fastify';
import { createFastify } from './create-fastify.js';
import { FastifyAdapter } from './fastify-adapter.js';
import { FastifyLogger } from './fastify-logger.js';
import { addRequestScopeHook } from './request-scope-hook.js';
import { FastifyApp, FastifyOptionsCustomizer, STACK } from './tokens.js';

/** Offers Fastify as the application's web stack. */
export class FastifyWebStack implements WebStack {
  readonly name = STACK;
}

/** Serves the application with Fastify. */
@AutoConfiguration({ imports: [WebServerConfiguration, FastifyAdapter, FastifyLogger] })
@ConditionalOnWebApplication(STACK)
export class FastifyAutoConfiguration {
  @Bean(FastifyApp, {
    inject: [ServerProperties, HttpServerFactory, all(FastifyOptionsCustomizer), RequestScope, FastifyLogger],
  })
  @ConditionalOnMissingBean()
  fastifyApp(
    properties: ServerProperties,
    serverFactory: HttpServerFactory,
    customizers: readonly FastifyOptionsCustomizer[],
    scope: RequestScope,
    logger: FastifyLogger,
  ): FastifyInstance {
    const app = createFastify(properties, serverFactory, customizers, logger);
    // Here already, so that it comes before the hooks of beans that are given the instance.
    addRequestScopeHook(app, scope);
    return app;
  }
}

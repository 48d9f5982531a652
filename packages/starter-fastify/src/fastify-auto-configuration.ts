import {
  AutoConfiguration,
  ConditionalOnMissingBean,
  ConditionalOnWebApplication,
  type WebStack,
} from '@vernal/autoconfigure';
import { HttpServerFactory, RequestScope, ServerProperties, WebServerConfiguration } from '@vernal/autoconfigure/web';
import { all, Bean, token } from '@vernal/boot';
import type { FastifyInstance, FastifyServerOptions } from 'fastify';
import { FastifyAdapter } from './fastify-adapter.js';
import { FastifyLogger } from './fastify-logger.js';
import { createOptions } from './fastify-options.js';
import { loadFastify } from './load-fastify.js';
import { addRequestScopeHook } from './request-scope-hook.js';
import { FastifyApp, FastifyOptionsCustomizer, STACK } from './tokens.js';

const FastifyOptions = token<FastifyServerOptions>('FastifyOptions');

/** Offers Fastify as the application's web stack. */
export class FastifyWebStack implements WebStack {
  readonly name = STACK;
}

/** Serves the application with Fastify. */
@AutoConfiguration({ imports: [WebServerConfiguration, FastifyAdapter, FastifyLogger] })
@ConditionalOnWebApplication(STACK)
export class FastifyAutoConfiguration {
  /** @internal A bean apart, because a customizer may be async and no promise can carry the instance, which is a thenable. */
  @Bean(FastifyOptions, {
    inject: [ServerProperties, HttpServerFactory, all(FastifyOptionsCustomizer), FastifyLogger],
    lazy: true,
  })
  fastifyOptions(...sources: Parameters<typeof createOptions>): Promise<FastifyServerOptions> {
    return createOptions(...sources);
  }

  /** @internal */
  @Bean(FastifyApp, { inject: [FastifyOptions, RequestScope] })
  @ConditionalOnMissingBean({ search: 'current' })
  fastifyApp(options: FastifyServerOptions, scope: RequestScope): FastifyInstance {
    const app = loadFastify().fastify(options);
    // Here already, so that it comes before the hooks of beans that are given the instance.
    addRequestScopeHook(app, scope);
    return app;
  }
}

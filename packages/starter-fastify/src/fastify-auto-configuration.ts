import {
  AutoConfiguration,
  ConditionalOnMissingBean,
  ConditionalOnWebApplication,
  type WebStack,
} from '@vernal/autoconfigure';
import { HttpServerFactory, ServerProperties, WebServerConfiguration } from '@vernal/autoconfigure/web';
import { all, Bean, token } from '@vernal/boot';
import type { FastifyInstance, FastifyServerOptions } from 'fastify';
import { createFastify } from './create-fastify.js';
import { FastifyAdapter, FastifySetup } from './fastify-adapter.js';
import { FastifyLogger } from './fastify-logger.js';
import { createOptions } from './fastify-options.js';
import { ProvidedRoutes } from './provided-routes.js';
import { FastifyApp, FastifyOptionsCustomizer, STACK } from './tokens.js';

const FastifyOptions = token<FastifyServerOptions>('FastifyOptions');

/** Offers Fastify as the application's web stack. */
export class FastifyWebStack implements WebStack {
  readonly name = STACK;
}

/** Serves the application with Fastify. */
@AutoConfiguration({ imports: [WebServerConfiguration, FastifyAdapter, FastifySetup, ProvidedRoutes, FastifyLogger] })
@ConditionalOnWebApplication(STACK)
export class FastifyAutoConfiguration {
  /** @internal A separate bean: a customizer may be async, and a promise cannot hold the instance, which is a thenable. */
  @Bean(FastifyOptions, {
    inject: [ServerProperties, HttpServerFactory, all(FastifyOptionsCustomizer), FastifyLogger, ProvidedRoutes],
    lazy: true,
  })
  fastifyOptions(...sources: Parameters<typeof createOptions>): Promise<FastifyServerOptions> {
    return createOptions(...sources);
  }

  /** @internal */
  @Bean(FastifyApp, { inject: [FastifyOptions, FastifySetup] })
  @ConditionalOnMissingBean({ search: 'current' })
  fastifyApp(options: FastifyServerOptions, setup: FastifySetup): FastifyInstance {
    // Set up here, before other beans receive the instance and add hooks to it.
    return setup.apply(createFastify(options), { isNew: true });
  }
}

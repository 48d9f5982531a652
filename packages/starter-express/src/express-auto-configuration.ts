import {
  AutoConfiguration,
  ConditionalOnMissingBean,
  ConditionalOnProperty,
  ConditionalOnWebApplication,
  type WebStack,
} from '@vernal/autoconfigure';
import { HttpServerFactory, ServerProperties, WebServerConfiguration } from '@vernal/autoconfigure/web';
import { all, Bean, Order } from '@vernal/boot';
import type { Express, RequestHandler } from 'express';
import { ExpressAdapter } from './express-adapter.js';
import { JSON_TYPES, ProvidedRoutes } from './provided-routes.js';
import { ExpressApp, ExpressCustomizer, ExpressMiddleware, loadExpress, STACK } from './tokens.js';

/** Offers Express as the application's web stack. */
export class ExpressWebStack implements WebStack {
  readonly name = STACK;
}

/** Serves the application with Express. */
@AutoConfiguration({ imports: [WebServerConfiguration, ExpressAdapter, ProvidedRoutes] })
@ConditionalOnWebApplication(STACK)
export class ExpressAutoConfiguration {
  /** @internal */
  @Bean(ExpressApp, { inject: [HttpServerFactory, all(ExpressCustomizer)] })
  @ConditionalOnMissingBean({ search: 'current' })
  async expressApp(server: HttpServerFactory, customizers: readonly ExpressCustomizer[]): Promise<Express> {
    const app = loadExpress()();
    app.disable('x-powered-by');
    app.set('trust proxy', server.trustedProxies);
    for (const customizer of customizers) await customizer.customize(app);
    return app;
  }

  /** @internal Middleware with no order finds the body parsed; one with a negative order can read it first. */
  @Bean(ExpressMiddleware, { inject: [ServerProperties, ProvidedRoutes] })
  @ConditionalOnProperty('vernal.express.json', { matchIfMissing: true })
  @Order(0)
  jsonBodyParser(properties: ServerProperties, provided: ProvidedRoutes): RequestHandler {
    const parseJson = loadExpress().json({ limit: properties.maxHttpRequestBodySize, type: JSON_TYPES });
    return (request, response, next) => {
      if (request.headers['content-type'] && provided.matches(request)) provided.parseBody(request, response, next);
      else parseJson(request, response, next);
    };
  }
}

import {
  AutoConfiguration,
  ConditionalOnMissingBean,
  ConditionalOnProperty,
  ConditionalOnWebApplication,
  type WebStack,
} from '@vernal/autoconfigure';
import { ServerProperties, WebServerConfiguration } from '@vernal/autoconfigure/web';
import { all, Bean, Order } from '@vernal/boot';
import type { Express, RequestHandler } from 'express';
import { ExpressAdapter } from './express-adapter.js';
import { loadExpress } from './load-express.js';
import { ExpressApp, ExpressCustomizer, ExpressMiddleware, STACK } from './tokens.js';

/** Offers Express as the application's web stack. */
export class ExpressWebStack implements WebStack {
  readonly name = STACK;
}

/** Serves the application with Express. */
@AutoConfiguration({ imports: [WebServerConfiguration, ExpressAdapter] })
@ConditionalOnWebApplication(STACK)
export class ExpressAutoConfiguration {
  /** @internal */
  @Bean(ExpressApp, { inject: [ServerProperties, all(ExpressCustomizer)] })
  @ConditionalOnMissingBean({ search: 'current' })
  async expressApp(properties: ServerProperties, customizers: readonly ExpressCustomizer[]): Promise<Express> {
    const app = loadExpress()();
    app.disable('x-powered-by');
    app.set('trust proxy', properties.forwardHeadersStrategy !== 'none');
    for (const customizer of customizers) await customizer.customize(app);
    return app;
  }

  /** @internal Middleware with no order finds the body parsed; one with a negative order can read it first. */
  @Bean(ExpressMiddleware, { inject: [ServerProperties] })
  @ConditionalOnProperty('vernal.express.json', { matchIfMissing: true })
  @Order(0)
  jsonBodyParser(properties: ServerProperties): RequestHandler {
    return loadExpress().json({ limit: properties.maxHttpRequestBodySize, type: ['json', '+json'] });
  }
}

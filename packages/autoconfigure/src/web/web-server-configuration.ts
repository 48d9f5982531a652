import { Configuration, EnableConfigurationProperties } from '@vernal/boot';
import { AccessLog } from './access-log.js';
import { HealthEndpointProperties } from './health-endpoint-properties.js';
import { HealthRoutes } from './health-routes.js';
import { HttpServerFactory } from './http-server-factory.js';
import { RequestScope } from './request-scope.js';
import { RouteGroups } from './routes.js';
import { ServerProperties } from './server-properties.js';
import { GracefulShutdown, WebServerLifecycle } from './web-server-lifecycle.js';
import { BoundWebServer } from './web-server.js';

/** The beans that web stacks share. A stack's auto-configuration imports it, and declares a `WebServerAdapter`. */
@Configuration({
  imports: [
    BoundWebServer,
    HttpServerFactory,
    AccessLog,
    RequestScope,
    RouteGroups,
    HealthRoutes,
    WebServerLifecycle,
    GracefulShutdown,
  ],
})
@EnableConfigurationProperties(ServerProperties, HealthEndpointProperties)
export class WebServerConfiguration {}

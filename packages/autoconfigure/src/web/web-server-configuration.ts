import { Configuration, EnableConfigurationProperties } from '@vernal/boot';
import { AccessLog } from './requests/access-log.js';
import { HealthEndpointProperties } from './routing/health-endpoint-properties.js';
import { HealthRoutes } from './routing/health-routes.js';
import { HttpServerFactory } from './server/http-server-factory.js';
import { HttpExchanges, RequestScope } from './requests/http-exchanges.js';
import { HttpRoutes } from './routing/http-routes.js';
import { RouteGroups } from './routing/route-groups.js';
import { UnservedRoutesCheck } from './routing/unserved-routes.js';
import { ServerProperties } from './server/server-properties.js';
import { BoundWebServer, GracefulShutdown, WebServerLifecycle } from './web-server-lifecycle.js';

/** The beans that web stacks share. A stack's auto-configuration imports it, and declares a `WebServerAdapter`. */
@Configuration({
  imports: [
    BoundWebServer,
    HttpServerFactory,
    AccessLog,
    HttpExchanges,
    RequestScope,
    HttpRoutes,
    RouteGroups,
    UnservedRoutesCheck,
    HealthRoutes,
    WebServerLifecycle,
    GracefulShutdown,
  ],
})
@EnableConfigurationProperties(ServerProperties, HealthEndpointProperties)
export class WebServerConfiguration {}

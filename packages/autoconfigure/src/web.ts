// What web stacks share. It is an entry point of its own, so an application with no web stack never loads it.

// For applications
export { HealthEndpointProperties } from './web/routing/health-endpoint-properties.js';
export { CertificateError, ListenError, type ListenFailure } from './web/server/errors.js';
export { HttpServerCustomizer } from './web/server/http-server-factory.js';
export {
  type AccessLogProperties,
  type RequestIdProperties,
  ServerProperties,
  type SslProperties,
} from './web/server/server-properties.js';
export { GRACEFUL_SHUTDOWN_PHASE, WEB_SERVER_PHASE } from './web/web-server-lifecycle.js';

// For starters that work on every web stack
export { HttpExchange, HttpRequestObserver, type RequestContext } from './web/requests/http-exchange.js';
export { describeError, type ErrorDescription } from './web/routing/error-response.js';
export { RouteErrorHandler, RouteProvider } from './web/routing/http-route.js';
export type { HttpRoute, RouteRequest, RouteResponse } from './web/routing/http-route.js';
export { HttpRoutes, type RouteMapping } from './web/routing/http-routes.js';
export { parseJsonBody } from './web/routing/json-body.js';
export { RouteTable } from './web/routing/route-table.js';

// For the authors of web stacks
export { HttpExchanges, RequestScope } from './web/requests/http-exchanges.js';
export { requestIdOf } from './web/requests/request-id.js';
export { type HealthAnswer, HealthRoutes } from './web/routing/health-routes.js';
export { createRoutesDecorator, RouteGroups } from './web/routing/route-groups.js';
export type { RouteGroup, RouteRegistrar, RoutesDecorator, RoutesOptions } from './web/routing/route-groups.js';
export { HttpServerFactory } from './web/server/http-server-factory.js';
export { type ListenAddress, WebServerAdapter } from './web/server/web-server-adapter.js';
export { WebServerConfiguration } from './web/web-server-configuration.js';

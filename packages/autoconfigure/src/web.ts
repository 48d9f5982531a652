// What web stacks share. It is an entry point of its own, so an application with no web stack never loads it.

// For applications
export { CertificateError, ListenError, type ListenFailure } from './web/errors.js';
export { HealthEndpointProperties } from './web/health-endpoint-properties.js';
export { HttpServerCustomizer } from './web/http-server-factory.js';
export { type AccessLogProperties, ServerProperties, type SslProperties } from './web/server-properties.js';
export { GRACEFUL_SHUTDOWN_PHASE, WEB_SERVER_PHASE } from './web/web-server-lifecycle.js';

// For the authors of web stacks
export { type HealthAnswer, HealthRoutes } from './web/health-routes.js';
export { HttpServerFactory } from './web/http-server-factory.js';
export { RequestScope } from './web/request-scope.js';
export { createRoutesDecorator, RouteGroups } from './web/routes.js';
export type { RouteGroup, RouteRegistrar, RoutesDecorator, RoutesOptions } from './web/routes.js';
export { type ListenAddress, WebServerAdapter } from './web/web-server-adapter.js';
export { WebServerConfiguration } from './web/web-server-configuration.js';

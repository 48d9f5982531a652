export { ActuatorAutoConfiguration } from './actuator-auto-configuration.js';

// Endpoints
export { DeleteOperation, Endpoint, EndpointResponse, ReadOperation, WriteOperation } from './endpoint/endpoint.js';
export type { EndpointRequest, OperationDecorator } from './endpoint/endpoint.js';
export { InfoContributor } from './endpoints/settings/info-endpoint.js';
export { ManagementServer } from './http/management-server.js';

// Metrics
export { MetricsAutoConfiguration } from './metrics/metrics-auto-configuration.js';
export { MetricsRegistry } from './metrics/metrics-registry.js';

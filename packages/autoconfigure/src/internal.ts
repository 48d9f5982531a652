// What this package's manifest lists. None of it is promised to users.
export { AvailabilityAutoConfiguration } from './availability/availability-auto-configuration.js';
export { HealthAutoConfiguration } from './health/health-auto-configuration.js';
export { AutoConfigurationInitializer } from './selection/initializer.js';
export { MessageSourceAutoConfiguration } from './messages/message-source-auto-configuration.js';
export { ObservationAutoConfiguration } from './observation/observation-auto-configuration.js';

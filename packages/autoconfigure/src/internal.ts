// What this package's manifest lists. None of it is promised to users.
export { HealthAutoConfiguration } from './health/health-auto-configuration.js';
export { AutoConfigurationInitializer } from './selection/initializer.js';

// What this package's manifest lists. None of it is promised to users.
export { PinoInitializer } from './pino-initializer.js';
export { PinoLoggingSystem } from './pino-logging-system.js';

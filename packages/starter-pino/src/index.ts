export type { PinoCustomizer } from './pino-customizer.js';
export { PinoInitializer, PinoLogger } from './pino-initializer.js';
export { PinoLoggingSystem } from './pino-logging-system.js';
export { PinoProperties } from './pino-properties.js';

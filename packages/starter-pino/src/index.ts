export type { PinoCustomizer } from './pino-customizer.js';
export { PinoLogger } from './pino-initializer.js';
export { PinoProperties } from './pino-properties.js';

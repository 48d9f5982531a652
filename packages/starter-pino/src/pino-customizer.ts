import type { LoggerOptions } from 'pino';

/**
 * Changes pino's options before it is created. Logging starts before any bean exists, so list the class under the
 * factories key `PinoCustomizer`.
 */
export interface PinoCustomizer {
  /** A promise is awaited. */
  customize(options: LoggerOptions): unknown;
}

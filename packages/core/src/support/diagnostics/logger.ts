/** How much a log line matters, least first. */
export type LogLevel = 'trace' | 'debug' | 'info' | 'warn' | 'error';

/** Writes log lines. Inject it to get one named after the class that receives it. */
export abstract class Logger {
  /** Whether a line of this level would be written. */
  abstract isEnabled(level: LogLevel): boolean;
  /** Logs the finest detail. `details` is an error, or fields to add to the line. */
  abstract trace(message: string, details?: object): void;
  /** Logs what helps to diagnose a problem. */
  abstract debug(message: string, details?: object): void;
  /** Logs an ordinary event. */
  abstract info(message: string, details?: object): void;
  /** Logs something that is probably wrong. */
  abstract warn(message: string, details?: object): void;
  /** Logs a failure. */
  abstract error(message: string, details?: object): void;
}

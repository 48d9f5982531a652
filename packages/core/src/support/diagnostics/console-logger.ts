import { type LogLevel, Logger } from './logger.js';

/** The default logger of a context. It writes `info` and above to the console. */
export class ConsoleLogger extends Logger {
  constructor(private readonly name: string) {
    super();
  }

  isEnabled(level: LogLevel): boolean {
    return level !== 'trace' && level !== 'debug';
  }

  trace(): void {}

  debug(): void {}

  info(message: string, details?: object): void {
    this.#write('info', message, details);
  }

  warn(message: string, details?: object): void {
    this.#write('warn', message, details);
  }

  error(message: string, details?: object): void {
    this.#write('error', message, details);
  }

  #write(level: 'info' | 'warn' | 'error', message: string, details: object | undefined): void {
    console[level]('%s: %s', this.name, message, ...(details ? [details] : []));
  }
}

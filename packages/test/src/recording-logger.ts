import { Logger, type LogLevel } from '@vernal/boot';

/** One line that was logged during a run. */
export interface LogLine {
  readonly level: LogLevel;
  /** The logger's name. */
  readonly name: string;
  readonly message: string;
  readonly details?: object;
}

/** Keeps the lines of every level in a list, and prints nothing. */
export class RecordingLogger extends Logger {
  constructor(
    private readonly name: string,
    private readonly lines: LogLine[],
  ) {
    super();
  }

  isEnabled(): boolean {
    return true;
  }

  trace(message: string, details?: object): void {
    this.#record('trace', message, details);
  }

  debug(message: string, details?: object): void {
    this.#record('debug', message, details);
  }

  info(message: string, details?: object): void {
    this.#record('info', message, details);
  }

  warn(message: string, details?: object): void {
    this.#record('warn', message, details);
  }

  error(message: string, details?: object): void {
    this.#record('error', message, details);
  }

  #record(level: LogLevel, message: string, details: object | undefined): void {
    this.lines.push({ level, name: this.name, message, ...(details && { details }) });
  }
}

import type { Environment, LogLevel } from '@vernal/core';

/** One line that is to be logged. */
export interface LogRecord {
  /** Milliseconds since the epoch. */
  readonly time: number;
  readonly level: LogLevel;
  /** The logger's name. */
  readonly name: string;
  readonly message: string;
  /** An error, or fields to add to the line. A `report` field holds text of several lines. */
  readonly details?: object | undefined;
  /** The console has already shown it, as with a failure report, so it is for the log file only. */
  readonly isPrinted?: boolean;
}

/** The shapes of one-line JSON output. */
export type LogFormat = 'json' | 'ecs' | 'logstash';

/** The settings that a logging system needs, from `logging.*`. */
export interface LoggingSettings {
  /** For properties that a logging system has of its own. */
  readonly environment: Environment;
  /** The absolute path of a file to log to as well. Its folder exists. */
  readonly file: string | undefined;
  /** Absent for lines that people read. */
  readonly consoleFormat: LogFormat | undefined;
  /** Like `consoleFormat`, for the log file. */
  readonly fileFormat: LogFormat | undefined;
  /** Whether to use colours on the console. */
  readonly color: boolean;
  /** The lowest level that the logger of this name writes now. `LogLevels` can change it. */
  levelOf(name: string): LogLevel | 'off';
}

/** Writes log lines. List it under `LoggingSystem`: the first by order is used, and can be injected. */
export abstract class LoggingSystem {
  /** Set it if the console gets JSON whatever the settings say. Boot then prints no banner or other plain text there. */
  readonly isStructured?: boolean;
  /** Called once the configuration is known, before any line is written. */
  abstract initialize(settings: LoggingSettings): void | Promise<void>;
  /** Writes a line whose level has already been checked. It may still be called after {@link close}. */
  abstract write(record: LogRecord): void;
  /** Finishes once every line so far has left the process. */
  abstract flush(): void | Promise<void>;
  /** Closes files and streams, once the application has closed. */
  close?(): void | Promise<void>;
}

import type { LogLevel } from '@vernal/core';

/** The level of one logger, or of all the loggers below a dotted prefix. */
export interface LoggerLevel {
  readonly name: string;
  /** The level that is set for exactly this name, if any. */
  readonly configuredLevel: LogLevel | 'off' | undefined;
  /** The lowest level that is written: its own, else that of its longest prefix, else that of `root`. */
  readonly effectiveLevel: LogLevel | 'off';
}

/** Reads and changes log levels while the application runs. It can be injected. Names match as in `logging.level`. */
export abstract class LogLevels {
  /** `root`, and then by name every logger that has been created and every name that has a level. */
  abstract list(): LoggerLevel[];
  /** The level of a name, whether or not a logger has that name. */
  abstract get(name: string): LoggerLevel;
  /** Sets the level of a name, also for the loggers that exist already. `undefined` makes it inherit its level. */
  abstract set(name: string, level: LogLevel | 'off' | undefined): void;
  /** Calls `listener` after each change. Returns the function that removes it. */
  abstract onChange(listener: () => void): () => void;
}

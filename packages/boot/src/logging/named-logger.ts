import { Logger, type LogLevel } from '@vernal/core';
import type { LogContext } from '../api/log-context.js';
import type { LogRecord } from '../api/logging-system.js';
import { splitDetails, withContextFields } from './details.js';
import { LEVEL_RANKS, type LevelRegistry } from './level-registry.js';
import { maskSecrets, maskUrlPasswords } from './masking.js';

/** What a logger needs from the logging of its run. */
export interface LogOutput {
  /** Until this is true, lines of every level are passed on. */
  readonly isConfigured: boolean;
  readonly levels: LevelRegistry;
  readonly context: LogContext;
  write(record: LogRecord): void;
}

/** The logger that beans receive. It checks the level, masks the message and adds the fields of the log context. */
export class NamedLogger extends Logger {
  readonly #output: LogOutput;
  #threshold = 0;
  #thresholdVersion = -1;

  constructor(
    output: LogOutput,
    readonly name: string,
  ) {
    super();
    this.#output = output;
  }

  isEnabled(level: LogLevel): boolean {
    const { isConfigured, levels } = this.#output;
    if (!isConfigured) return true;
    if (this.#thresholdVersion !== levels.version) {
      this.#threshold = LEVEL_RANKS[levels.levelOf(this.name)];
      this.#thresholdVersion = levels.version;
    }
    return LEVEL_RANKS[level] >= this.#threshold;
  }

  trace(message: string, details?: object): void {
    this.#log('trace', message, details);
  }

  debug(message: string, details?: object): void {
    this.#log('debug', message, details);
  }

  info(message: string, details?: object): void {
    this.#log('info', message, details);
  }

  warn(message: string, details?: object): void {
    this.#log('warn', message, details);
  }

  error(message: string, details?: object): void {
    this.#log('error', message, details);
  }

  #log(level: LogLevel, text: string, ownDetails: object | undefined): void {
    if (!this.isEnabled(level)) return;
    const { name } = this;
    // Vernal's own lines quote settings, and a line with an error often repeats the error's message.
    const mayQuoteSecrets = name.startsWith('vernal.') || splitDetails(ownDetails).error !== undefined;
    const message = mayQuoteSecrets ? maskSecrets(String(text)) : maskUrlPasswords(String(text));
    const { fields } = this.#output.context;
    const details = fields ? withContextFields(ownDetails, fields) : ownDetails;
    this.#output.write({ time: Date.now(), level, name, message, details });
  }
}

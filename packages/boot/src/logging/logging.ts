import { Environment, Logger, type LogLevel } from '@vernal/core';
import { finishesWithin, maskText } from '@vernal/core/internal';
import type { Run } from '../run/run.js';
import { ConsoleLoggingSystem } from './console-logging-system.js';
import { LoggingProperties } from './logging-properties.js';
import type { LoggingSettings, LoggingSystem, LogRecord } from '../api/logging-system.js';
import { readLoggingSettings } from './settings.js';
import { flushConsole } from './streams.js';

const RANKS = { trace: 0, debug: 1, info: 2, warn: 3, error: 4, off: 5 } as const;

/** The logging of one run. It holds lines until the configuration says where they go and which of them count. */
export class Logging {
  /** Absent until logging is configured. */
  settings: LoggingSettings | undefined;
  system: LoggingSystem = new ConsoleLoggingSystem();
  readonly #held: LogRecord[] = [];
  #hasTried = false;
  #closed: Promise<void> | undefined;

  constructor(private readonly run: Run) {}

  getLogger(name: string): Logger {
    return new NamedLogger(this, name);
  }

  /** Chooses the logging system, sets it up from the run's environment, and replays what was held. */
  async configure(): Promise<void> {
    const { run } = this;
    this.#hasTried = true;
    run.properties.bind(LoggingProperties);
    const methods = ['initialize', 'write', 'flush'];
    const [system] = await run.factoriesLoader.load<LoggingSystem>('LoggingSystem', { args: [run], methods });
    await this.#use(system!, readLoggingSettings(run));
  }

  /** For a run that ends early: as configured if that works, else on the console with the settings that are sound. */
  async configureAnyhow(): Promise<void> {
    if (!this.#hasTried) await finishesWithin(this.configure(), this.run.shutdownGraceMs).catch(() => {});
    if (this.settings) return;
    const settings = readLoggingSettings(this.run, { isLenient: true });
    await this.#use(new ConsoleLoggingSystem(), settings).catch(() =>
      this.#use(new ConsoleLoggingSystem(), { ...settings, environment: new Environment(), file: undefined }),
    );
  }

  write(record: LogRecord): void {
    const { divertLog } = this.run.options;
    if (divertLog) divertLog(record);
    else if (this.settings) this.system.write(record);
    else this.#held.push(record);
  }

  /** Flushes and closes the logging system, once. It never rejects, and gives up on a reader that has stopped. */
  close(): Promise<void> {
    const finish = async (): Promise<void> => {
      await this.system.flush();
      await this.system.close?.();
      await flushConsole();
    };
    return (this.#closed ??= finishesWithin(finish(), this.run.shutdownGraceMs).then(
      () => {},
      (error) => console.error('The log could not be flushed:', error),
    ));
  }

  async #use(system: LoggingSystem, settings: LoggingSettings): Promise<void> {
    await system.initialize(settings);
    this.system = system;
    this.settings = system.isStructured ? { ...settings, consoleFormat: settings.consoleFormat ?? 'json' } : settings;
    for (const record of this.#held.splice(0)) {
      if (RANKS[record.level] >= RANKS[settings.levelOf(record.name)]) system.write(record);
    }
  }
}

class NamedLogger extends Logger {
  readonly #logging: Logging;
  #threshold: number | undefined;

  constructor(
    logging: Logging,
    readonly name: string,
  ) {
    super();
    this.#logging = logging;
  }

  isEnabled(level: LogLevel): boolean {
    const { settings } = this.#logging;
    return !settings || RANKS[level] >= (this.#threshold ??= RANKS[settings.levelOf(this.name)]);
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

  #log(level: LogLevel, text: string, details: object | undefined): void {
    if (!this.isEnabled(level)) return;
    const { name } = this;
    // Vernal's own lines quote settings and foreign errors. What an application logs is its own affair.
    const message = name.startsWith('vernal.') ? maskText(text) : String(text);
    this.#logging.write({ time: Date.now(), level, name, message, details });
  }
}

import { Environment, type Logger } from '@vernal/core';
import { finishesWithin } from '@vernal/core/internal';
import type { LogContext } from '../api/log-context.js';
import type { LoggingSettings, LoggingSystem, LogRecord } from '../api/logging-system.js';
import { ConsoleLoggingSystem } from './console-logging-system.js';
import { LEVEL_RANKS, LevelRegistry } from './level-registry.js';
import { LoggingProperties } from './logging-properties.js';
import { type LogOutput, NamedLogger } from './named-logger.js';
import { type LoggingInputs, readLoggingSettings } from './settings.js';
import { flushConsole, print } from './streams.js';

/** The logging of one run. It buffers lines until the settings say where they go and which levels are written. */
export class Logging implements LogOutput {
  readonly levels = new LevelRegistry();
  /** Absent until logging is configured. */
  settings: LoggingSettings | undefined;
  system: LoggingSystem = new ConsoleLoggingSystem();
  readonly #buffer: LogRecord[] = [];
  #hasTriedToConfigure = false;
  /** Whether a setting asks for JSON on the console, as opposed to a logging system that always writes JSON. */
  #isJsonRequested = false;
  #closed: Promise<void> | undefined;

  /** `inputs` is also the constructor argument of the logging system. */
  constructor(
    private readonly inputs: LoggingInputs,
    readonly context: LogContext,
  ) {}

  get isConfigured(): boolean {
    return this.settings !== undefined;
  }

  getLogger(name: string): Logger {
    this.levels.addLoggerName(name);
    return new NamedLogger(this, name);
  }

  /** Chooses the logging system, initializes it from the run's environment, and writes the buffered lines. */
  async configure(): Promise<void> {
    const { inputs } = this;
    this.#hasTriedToConfigure = true;
    inputs.properties.bind(LoggingProperties);
    const methods = ['initialize', 'write', 'flush'];
    const [system] = await inputs.factoriesLoader.load<LoggingSystem>('LoggingSystem', { args: [inputs], methods });
    await this.#use(system!, readLoggingSettings(inputs, this.levels));
  }

  /** For a run that ends early. If the configured logging does not work, uses the console with the valid settings. */
  async ensureConfigured(): Promise<void> {
    if (!this.#hasTriedToConfigure) await finishesWithin(this.configure(), this.inputs.flushTimeoutMs).catch(() => {});
    if (this.settings) return;
    const settings = readLoggingSettings(this.inputs, this.levels, { isLenient: true });
    await this.#use(new ConsoleLoggingSystem(), settings).catch(() =>
      this.#use(new ConsoleLoggingSystem(), { ...settings, environment: new Environment(), file: undefined }),
    );
  }

  write(record: LogRecord): void {
    const { divertLog } = this.inputs.options;
    if (divertLog) divertLog(record);
    else if (this.settings) this.system.write(record);
    else this.#buffer.push(record);
  }

  /**
   * Prints why the application fails, whatever the log levels are: as `text` on standard error, or as one record where
   * the console gets JSON. A log file gets the record in both cases.
   */
  printFailure(text: string, { message, details }: Pick<LogRecord, 'message' | 'details'>): void {
    const isReadByPerson = process.stdout.isTTY && process.stderr.isTTY && !this.#isJsonRequested;
    const isJson = this.settings?.consoleFormat !== undefined;
    const isPrinted = !isJson || Boolean(isReadByPerson);
    if (isPrinted) print(`${text}\n`, process.stderr);
    if (!isJson && !this.settings?.file) return;
    this.write({ time: Date.now(), level: 'error', name: 'vernal.failure', message, details, isPrinted });
  }

  /** Flushes and closes the logging system, once. It never rejects, and times out if nothing reads the output. */
  close(): Promise<void> {
    const finish = async (): Promise<void> => {
      await this.system.flush();
      await this.system.close?.();
      await flushConsole();
    };
    return (this.#closed ??= finishesWithin(finish(), this.inputs.flushTimeoutMs).then(
      () => {},
      (error) => console.error('The log could not be flushed:', error),
    ));
  }

  async #use(system: LoggingSystem, settings: LoggingSettings): Promise<void> {
    await system.initialize(settings);
    this.system = system;
    this.#isJsonRequested = settings.consoleFormat !== undefined;
    this.settings = system.isStructured ? { ...settings, consoleFormat: settings.consoleFormat ?? 'json' } : settings;
    for (const record of this.#buffer.splice(0)) {
      if (LEVEL_RANKS[record.level] >= LEVEL_RANKS[settings.levelOf(record.name)]) system.write(record);
    }
  }
}

import { once } from 'node:events';
import { join } from 'node:path';
import {
  type ApplicationRun,
  Binder,
  describeDetails,
  type LogContext,
  type LogLevel,
  type LogLevels,
  type LoggingSettings,
  LoggingSystem,
  type LogRecord,
  UsageError,
} from '@vernal/boot';
import type { Logger as Pino, LoggerOptions } from 'pino';
import { Destination } from './destination.js';
import { logWithMaskedMessage, maskError } from './error-masking.js';
import type { PinoCustomizer } from './pino-customizer.js';
import { PinoProperties } from './pino-properties.js';
import { type LineLayout, lineLayoutOf } from './line-layout.js';

type PinoModule = typeof import('pino');

/** Writes every line of the application, and of its web server, with pino. */
export class PinoLoggingSystem extends LoggingSystem {
  override readonly isStructured = true;
  /** Pino's root logger, at the level of `logging.level.root`. */
  pino!: Pino;
  #layout!: LineLayout;
  #destination!: Destination;
  readonly #children = new Map<string, Pino>();
  #logContext: LogContext | undefined;
  /** The time of the record that `write` is writing. It is absent for a line that is written to pino directly. */
  #recordTime: number | undefined;

  constructor(private readonly run: ApplicationRun) {
    super();
  }

  async initialize(settings: LoggingSettings): Promise<void> {
    const { environment, consoleFormat, fileFormat } = settings;
    if (consoleFormat && fileFormat && consoleFormat !== fileFormat) {
      throw new UsageError(
        `pino writes one format, but logging.structured.format has ${consoleFormat} for the console and ${fileFormat} for the file.`,
      );
    }
    const library = require('pino') as PinoModule;
    const service = environment.getProperty('vernal.application.name');
    this.#layout = lineLayoutOf(consoleFormat ?? fileFormat ?? 'json', service, () => this.#recordTime ?? Date.now());
    const { transport, ...options } = await this.#optionsFor(settings, library);

    // A transport is looked for among the application's packages, not this one's.
    const caller = join(this.run.packageRoot, 'package.json');
    const thread = transport && library.transport(Object.assign({ caller }, transport));
    this.#destination = new Destination(settings.file, thread);
    try {
      this.pino = library(options, this.#destination);
      if (thread) await once(thread, 'ready');
    } catch (error) {
      await this.#destination.close().catch(() => {});
      throw error;
    }
  }

  /** Makes the lines that are written directly to pino follow the log context and the root level. */
  connect(logContext: LogContext, levels: LogLevels): void {
    this.#logContext = logContext;
    let rootLevel = levels.get('root').effectiveLevel;
    levels.onChange(() => {
      const { effectiveLevel } = levels.get('root');
      // A change to another logger must not reset a level that a customizer has set.
      if (effectiveLevel !== rootLevel) this.pino.level = toPinoLevel(effectiveLevel);
      rootLevel = effectiveLevel;
    });
  }

  write({ time, level, name, message, details, isPrinted = false }: LogRecord): void {
    const { error, fields } = describeDetails(details);
    this.#recordTime = time;
    this.#destination.skipsConsole = isPrinted;
    try {
      this.#childLogger(name)[level](
        { ...this.#toObject(fields), ...(error && this.#layout.fieldsOf(error)) },
        message,
      );
    } finally {
      this.#recordTime = undefined;
      this.#destination.skipsConsole = false;
    }
  }

  flush(): void {
    this.#destination.flush();
  }

  override close(): Promise<void> {
    return this.#destination.close();
  }

  async #optionsFor(settings: LoggingSettings, { stdSerializers }: PinoModule): Promise<LoggerOptions> {
    const { redact, transport } = new Binder(settings.environment).bind('logging.pino', PinoProperties);
    const options: LoggerOptions = {
      ...this.#layout.options,
      level: toPinoLevel(settings.levelOf('root')),
      // An error that came through `write` has been described, and masked, already.
      serializers: {
        err: (error: Error) => (this.#recordTime === undefined ? maskError(stdSerializers.err(error)) : error),
      },
      hooks: { logMethod: logWithMaskedMessage },
      ...(redact.length > 0 && { redact }),
      ...(transport && { transport: { target: transport } }),
    };
    const { run } = this;
    const loading = { args: [run], methods: ['customize'] };
    for (const each of await run.factoriesLoader.load<PinoCustomizer>('PinoCustomizer', loading))
      await each.customize(options);
    const { mixin } = options;
    return { ...options, mixin: (...args) => ({ ...this.#contextFields(), ...mixin?.(...args) }) };
  }

  /** The log context's fields for a line that is written to pino directly. A record has them already. */
  #contextFields(): object | undefined {
    const fields = this.#recordTime === undefined ? this.#logContext?.fields : undefined;
    return fields && this.#toObject(describeDetails(fields).fields);
  }

  /** A field that has the name of one of the format's own gets an underscore. */
  #toObject(fields: readonly (readonly [string, unknown])[]): object {
    const { reserved } = this.#layout;
    return Object.fromEntries(fields.map(([key, value]) => [reserved.includes(key) ? `_${key}` : key, value]));
  }

  /** It has the lowest level, because a record has been checked against `logging.level` already. */
  #childLogger(name: string): Pino {
    let logger = this.#children.get(name);
    if (!logger)
      this.#children.set(name, (logger = this.pino.child({ [this.#layout.nameKey]: name }, { level: 'trace' })));
    return logger;
  }
}

function toPinoLevel(level: LogLevel | 'off'): string {
  return level === 'off' ? 'silent' : level;
}

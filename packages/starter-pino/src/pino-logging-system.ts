import { once } from 'node:events';
import { join } from 'node:path';
import {
  type ApplicationRun,
  Binder,
  describeDetails,
  type LoggingSettings,
  LoggingSystem,
  type LogRecord,
  UsageError,
} from '@vernal/boot';
import type { Logger as Pino, LoggerOptions } from 'pino';
import { Destination } from './destination.js';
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
  readonly #named = new Map<string, Pino>();
  /** A line that was held during start-up keeps its own time. */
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

  write({ time, level, name, message, details }: LogRecord): void {
    const { error, fields } = describeDetails(details);
    const layout = this.#layout;
    const line = fields.map(([key, value]) => [layout.reserved.includes(key) ? `_${key}` : key, value] as const);
    this.#recordTime = time;
    try {
      this.#loggerNamed(name)[level]({ ...Object.fromEntries(line), ...(error && layout.fieldsOf(error)) }, message);
    } finally {
      this.#recordTime = undefined;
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
    const level = settings.levelOf('root');
    const options: LoggerOptions = {
      ...this.#layout.options,
      level: level === 'off' ? 'silent' : level,
      // An error that came through `write` has been described, and masked, already.
      serializers: { err: (error: Error) => (this.#recordTime === undefined ? stdSerializers.err(error) : error) },
      ...(redact.length > 0 && { redact }),
      ...(transport && { transport: { target: transport } }),
    };
    const { run } = this;
    const loading = { args: [run], methods: ['customize'] };
    for (const each of await run.factoriesLoader.load<PinoCustomizer>('PinoCustomizer', loading))
      await each.customize(options);
    return options;
  }

  /** Its level lets everything through, because a record has been checked against `logging.level` already. */
  #loggerNamed(name: string): Pino {
    let logger = this.#named.get(name);
    if (!logger)
      this.#named.set(name, (logger = this.pino.child({ [this.#layout.nameKey]: name }, { level: 'trace' })));
    return logger;
  }
}

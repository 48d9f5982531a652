import { format } from 'node:util';
import { Component, Logger, type LogLevel } from '@vernal/boot';
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify';

type Fields = Record<string, unknown>;
type Serializers = Record<string, (value: never) => unknown>;

const LEVELS: readonly LogLevel[] = ['trace', 'debug', 'info', 'warn', 'error'];

/** Fastify prefers these to its own. The query string is left out, since it may carry secrets. */
const SERIALIZERS: Serializers = {
  req: ({ method, url }: Partial<FastifyRequest>) => ({ method, url: url?.split('?', 1)[0] }),
  res: ({ statusCode }: Partial<FastifyReply>) => ({ statusCode }),
  err: (error: unknown) => error,
};

/** Takes the calls that Fastify and its plugins would make to pino, and passes them to the application's logging. */
@Component({ inject: [Logger] })
export class FastifyLogger implements FastifyBaseLogger {
  constructor(
    private readonly target: Logger,
    private readonly parent?: FastifyLogger,
    private readonly own: Fields = {},
    readonly serializers: Serializers = SERIALIZERS,
    /** A route's `logLevel`. It can silence lines, but cannot bring out those that `logging.level` hides. */
    private threshold = '',
  ) {}

  get level(): string {
    return this.threshold || (LEVELS.find((level) => this.target.isEnabled(level)) ?? 'silent');
  }

  set level(level: string) {
    this.threshold = level;
  }

  child(bindings: Fields, options?: { level?: string; serializers?: Serializers }): FastifyLogger {
    const serializers = options?.serializers ? { ...this.serializers, ...options.serializers } : this.serializers;
    return new FastifyLogger(this.target, this, bindings, serializers, options?.level || this.threshold);
  }

  bindings(): Fields {
    return { ...this.parent?.bindings(), ...this.own };
  }

  trace(...args: unknown[]): void {
    this.#write('trace', args);
  }

  debug(...args: unknown[]): void {
    this.#write('debug', args);
  }

  info(...args: unknown[]): void {
    this.#write('info', args);
  }

  warn(...args: unknown[]): void {
    this.#write('warn', args);
  }

  error(...args: unknown[]): void {
    this.#write('error', args);
  }

  fatal(...args: unknown[]): void {
    this.#write('error', args);
  }

  silent(): void {}

  #write(level: LogLevel, args: unknown[]): void {
    if (!this.target.isEnabled(level) || this.#isSilenced(level)) return;
    const subject = typeof args[0] === 'object' || args[0] === undefined ? args.shift() : undefined;
    const fields: Fields = { ...this.bindings(), ...(isError(subject) ? { err: subject } : (subject as Fields)) };
    for (const [key, serialize] of Object.entries(this.serializers)) {
      if (fields[key]) fields[key] = serialize(fields[key] as never);
    }
    const message = args[0] === undefined && isError(fields.err) ? fields.err.message : format(...args);
    this.target[level](message, fields);
  }

  #isSilenced(level: LogLevel): boolean {
    return this.threshold === 'silent' || LEVELS.indexOf(level) < LEVELS.indexOf(this.threshold as LogLevel);
  }
}

/** `instanceof` would miss the errors of another realm, as Node's own are under Jest. */
function isError(value: unknown): value is Error {
  return Object.prototype.toString.call(value) === '[object Error]' || value instanceof Error;
}

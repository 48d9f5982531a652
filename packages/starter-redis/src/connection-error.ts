import { VernalError } from '@vernal/boot';
import { ConnectionTimeoutError, ErrorReply, type RedisClientOptions } from 'redis';

/** Why no connection was made. `rejected` is any other refusal by the server, such as a database out of range. */
export type RedisFailure = 'unreachable' | 'timeout' | 'credentials' | 'tls' | 'rejected';

/** The first connection to Redis failed. */
export class RedisConnectionError extends VernalError {
  override readonly name = 'RedisConnectionError';
  readonly code = 'REDIS_CONNECTION';
  /** Why no connection was made. */
  readonly reason: RedisFailure;
  /** `host:port`, or the path of a socket. */
  readonly address: string;

  constructor(
    options: RedisClientOptions,
    /** The key or variable that names the server. */
    readonly key: string,
    cause: Error & { code?: string },
  ) {
    const address = addressOf(options);
    const reason = classify(cause);
    const said = withoutPassword(cause.message);
    const problem = {
      unreachable: `cannot be reached (${cause.code ?? said})`,
      timeout: 'did not answer in time',
      credentials: options.password
        ? `refused the password of the user "${options.username || 'default'}"`
        : 'wants a password, and none is set',
      tls: `could not be reached over TLS: ${said.trim()}`,
      rejected: `refused the connection: ${said.trim()}`,
    }[reason];
    const quotesPassword = said !== cause.message;
    super(`Redis at ${address} ${problem}.`, quotesPassword ? undefined : { cause });
    this.reason = reason;
    this.address = address;
  }
}

/** Where a client connects. */
export function addressOf({ socket }: RedisClientOptions): string {
  const { host, port = 6379, path } = (socket ?? {}) as { host?: string; port?: number; path?: string };
  return path ?? `${host?.includes(':') ? `[${host}]` : host || 'localhost'}:${port}`;
}

/** A server that does not know the login command quotes its arguments. */
export function withoutPassword(message: string): string {
  return message.replace(/,? with args beginning with.*/s, '');
}

function classify(error: Error): RedisFailure {
  if (error instanceof ConnectionTimeoutError) return 'timeout';
  if (error instanceof ErrorReply) return /^(WRONGPASS|NOAUTH)/.test(error.message) ? 'credentials' : 'rejected';
  return !('syscall' in error) && /SSL|TLS|certificate/.test(error.message) ? 'tls' : 'unreachable';
}

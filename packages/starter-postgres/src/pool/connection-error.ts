import { VernalError } from '@vernal/boot';
import type { Client } from 'pg';

/** Why no connection was made. `rejected` is any other refusal by the server, such as too many clients. */
export type PostgresFailure = 'unreachable' | 'timeout' | 'credentials' | 'database' | 'tls' | 'rejected';

/** The first connection to PostgreSQL failed. */
export class PostgresConnectionError extends VernalError {
  override readonly name = 'PostgresConnectionError';
  readonly code = 'POSTGRES_CONNECTION';
  /** Why no connection was made. */
  readonly reason: PostgresFailure;
  /** `host:port`. */
  readonly address: string;
  readonly user: string | undefined;
  readonly database: string | undefined;

  constructor(
    { host, port, user, database }: Pick<Client, 'host' | 'port' | 'user' | 'database'>,
    /** The key or variable that holds the URL. */
    readonly key: string,
    cause: Error,
  ) {
    const address = `${host.includes(':') ? `[${host}]` : host}:${port}`;
    const reason = classify(cause);
    const problem = {
      unreachable: `cannot be reached (${codeOf(cause) || cause.message})`,
      timeout: 'did not answer in time',
      credentials: lacksPassword(cause)
        ? `wants a password for the user "${user}", and none is set`
        : `refused the login: ${cause.message}`,
      database: `has no database "${database}"`,
      tls: `could not be reached over TLS: ${cause.message}`,
      rejected: `refused the connection: ${cause.message}`,
    }[reason];
    super(`PostgreSQL at ${address} ${problem}.`, { cause });
    this.reason = reason;
    this.address = address;
    this.user = user;
    this.database = database;
  }
}

/** The server's errors carry an SQLSTATE and a severity. The driver's own are told apart by their text alone. */
function classify(error: Error): PostgresFailure {
  const code = codeOf(error);
  if (code.startsWith('28') || lacksPassword(error)) return 'credentials';
  if (code === '3D000') return 'database';
  if ('severity' in error) return 'rejected';
  if (error.message === 'timeout expired' || error.message === 'Query read timeout') return 'timeout';
  return !('syscall' in error) && /SSL|TLS|certificate/.test(error.message) ? 'tls' : 'unreachable';
}

function codeOf(error: Error): string {
  return (error as { code?: string }).code ?? '';
}

function lacksPassword(error: Error): boolean {
  return /client password must be|empty password/.test(error.message);
}

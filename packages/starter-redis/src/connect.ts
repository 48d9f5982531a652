import type { Logger } from '@vernal/boot';
import { ConnectionTimeoutError, createClient, type RedisClientOptions } from 'redis';
import type { RedisClient } from './client.js';
import { addressOf, RedisConnectionError, withoutPassword } from './connection-error.js';
import { finishesWithin, startTimer } from './timer.js';

/** What `connect` needs besides the driver's options. */
export interface ConnectSettings {
  /** The setting that names the server. */
  readonly key: string;
  readonly logger: Logger;
  /** Gives up the first connection when the context closes. */
  readonly closingSignal: AbortSignal;
  /** How long disposing waits for replies. */
  readonly closeTimeout: number;
}

/** Connects, or fails at the first attempt. From then on the client reconnects by itself until it is disposed. */
export async function connect(options: RedisClientOptions, settings: ConnectSettings): Promise<RedisClient> {
  const { connectTimeout = 5000, reconnectStrategy: retry = backOff } = options.socket ?? {};
  let hasConnected = false;
  const reconnectStrategy = (retries: number, cause: Error): false | number | Error => {
    if (hasConnected) return typeof retry === 'function' ? retry(retries, cause) : retry;
    // The driver's timer also fires after a blocked event loop, so the timer below decides when to give up.
    return cause instanceof ConnectionTimeoutError && 0;
  };
  const sockets = new AbortController();
  const socket = { signal: sockets.signal, ...options.socket, reconnectStrategy };
  const client = createClient({ ...options, socket }) as RedisClient;
  client.on('error', () => {});

  const destroy = (): void => {
    const isConnecting = client.isOpen && !client.isReady;
    client.destroy();
    // The driver cannot close a socket that is still being opened, and that would keep the process alive.
    if (isConnecting) sockets.abort();
  };

  settings.closingSignal.addEventListener('abort', destroy);
  try {
    if (!(await finishesWithin(connectTimeout, client.connect()))) throw new ConnectionTimeoutError();
  } catch (cause) {
    destroy();
    throw new RedisConnectionError(options, settings.key, cause as Error);
  } finally {
    settings.closingSignal.removeEventListener('abort', destroy);
  }
  hasConnected = true;
  timeHandshakes(client, connectTimeout);
  logOutages(client, options, settings.logger);

  return Object.assign(client, {
    async [Symbol.asyncDispose](): Promise<void> {
      // `close()` waits for every reply, which a blocking command or a frozen server never gives.
      if (client.isOpen && client.isReady) await finishesWithin(settings.closeTimeout, client.close());
      destroy();
    },
  });
}

/** The driver's default, but it also retries after a socket time-out, and its last wait delays an exit less. */
function backOff(retries: number): number {
  return Math.min(50 * 2 ** retries, 800) + Math.random() * 200;
}

/** The driver times a connection only until the socket is open. This times the login, of duplicates too. */
function timeHandshakes(client: RedisClient, timeout: number): RedisClient {
  // The driver's only way to drop a connection and open another.
  const driver = client as unknown as { _resetDesyncedConnection(error: Error): void };
  let stopTimer: (() => void) | undefined;
  client.on('connect', () => {
    stopTimer?.();
    stopTimer = startTimer(timeout, () => driver._resetDesyncedConnection(new ConnectionTimeoutError()));
  });
  for (const event of ['ready', 'reconnecting', 'terminated', 'end']) client.on(event, () => stopTimer?.());

  const { duplicate } = Object.getPrototypeOf(client) as { duplicate: (overrides?: object) => RedisClient };
  return Object.assign(client, {
    duplicate(this: RedisClient, overrides?: object) {
      return timeHandshakes(duplicate.call(this, overrides), timeout);
    },
  });
}

/** Logs each kind of error once an outage, where the driver emits one for every attempt. */
function logOutages(client: RedisClient, options: RedisClientOptions, logger: Logger): void {
  const logged = new Set<string>();
  client.on('error', (error: Error & { code?: string }) => {
    const problem = withoutPassword(error.message || `${error.code}`);
    if (!logged.has(problem)) logger.warn(`The connection to Redis at ${addressOf(options)} failed: ${problem}`);
    logged.add(problem);
  });
  client.on('ready', () => {
    if (logged.size > 0) logger.info(`Reconnected to Redis at ${addressOf(options)}`);
    logged.clear();
  });
}

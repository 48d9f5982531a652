import type { Logger } from '@vernal/boot';
import { ConnectionTimeoutError, createClient, type RedisClientOptions } from 'redis';
import type { RedisClient } from './client.js';
import { addressOf, RedisConnectionError, withoutPassword } from './connection-error.js';

/** Connects, or fails at the first attempt. From then on the client reconnects by itself until it is disposed. */
export async function connect(options: RedisClientOptions, key: string, logger: Logger): Promise<RedisClient> {
  const { connectTimeout = 5000, reconnectStrategy: retry = backOff } = options.socket ?? {};
  let hasConnected = false;
  const reconnectStrategy = (retries: number, cause: Error): false | number | Error =>
    hasConnected && (typeof retry === 'function' ? retry(retries, cause) : retry);
  const client = createClient({ ...options, socket: { ...options.socket, reconnectStrategy } }) as RedisClient;
  client.on('error', () => {});

  try {
    // The driver's own time-out ends once the socket is open, and does not cover the login.
    if (!(await finishesWithin(connectTimeout, client.connect()))) throw new ConnectionTimeoutError();
  } catch (cause) {
    client.destroy();
    throw new RedisConnectionError(options, key, cause as Error);
  }
  hasConnected = true;
  logOutages(client, options, logger);
  return Object.assign(client, { [Symbol.asyncDispose]: () => close(client, options.commandOptions?.timeout ?? 5000) });
}

/** The driver's default, but it also retries after a socket time-out, and its last wait delays an exit less. */
function backOff(retries: number): number {
  return Math.min(50 * 2 ** retries, 800) + Math.random() * 200;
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

/** `close()` waits for every reply, which a blocking command or a server that is gone never gives. */
async function close(client: RedisClient, patience: number): Promise<void> {
  if (client.isOpen && client.isReady) await finishesWithin(patience, client.close());
  client.destroy();
}

async function finishesWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const overrun = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, milliseconds, false)));
  return Promise.race([work.then(() => true), overrun]).finally(() => clearTimeout(timer));
}

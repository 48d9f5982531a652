import type { Logger } from '@vernal/boot';
import { Pool, type PoolClient, type PoolConfig } from 'pg';
import { type ConnectCallback, connectWithCallback } from './checkouts.js';
import { retryIfBlocked } from './connect.js';
import { explainRefusal, type SessionSetting, verifySettings } from './session-settings.js';

// Reports name a bean after its class, and pg calls the one that it exports as `Pool` `BoundPool`.
Object.defineProperty(Pool, 'name', { value: 'Pool' });

/** A bean of this type changes the driver's options before the pool is made. `@Order` sorts several. */
export abstract class PoolCustomizer {
  /** A promise is awaited. */
  abstract customize(config: PoolConfig): unknown;
}

/** A pool that survives the loss of its server. It verifies `unverified` on each new connection until they hold. */
export function createPool(config: PoolConfig, logger: Logger, unverified: readonly SessionSetting[]): Pool {
  const pool = new Pool(unverified.length > 0 ? { ...config, onConnect: verifyOnce(unverified, config) } : config);
  // An `error` event that has no listener would end the process.
  pool.on('error', (error) => logger.warn(`An idle connection to PostgreSQL was lost: ${error.message}`));
  // The pool does not listen to a client that is checked out. The client's next query reports the error.
  pool.on('connect', (client) => client.on('error', () => {}));

  const connectOnce = pool.connect.bind(pool);
  const connect = (): Promise<PoolClient> =>
    retryIfBlocked(config.connectionTimeoutMillis, () => connectOnce()).catch((error: Error) => {
      throw explainRefusal(error, unverified) ?? error;
    });
  return Object.assign(pool, { connect: (callback?: ConnectCallback) => connectWithCallback(connect(), callback) });
}

function verifyOnce(settings: readonly SessionSetting[], { onConnect }: PoolConfig): PoolConfig['onConnect'] {
  let isVerified = false;
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it, although its type says void
  return async (client) => {
    if (!isVerified) await verifySettings(client, settings);
    isVerified = true;
    return onConnect?.(client);
  };
}

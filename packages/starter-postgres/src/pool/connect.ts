import { performance } from 'node:perf_hooks';
import { Client, type ClientConfig } from 'pg';
import { PostgresConnectionError } from './connection-error.js';
import { explainRefusal, PostgresSettingsError, type SessionSetting, verifySettings } from './session-settings.js';

const MAX_ATTEMPTS = 3;

/**
 * Connects again if the attempt timed out while this process was busy for most of the time. A login takes several round
 * trips, so a blocked event loop makes a healthy server look like one that does not answer.
 */
export async function retryIfBlocked<T>(timeout: number | undefined, connect: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    const idleBefore = performance.nodeTiming.idleTime;
    try {
      return await connect();
    } catch (error) {
      const wasBlocked = performance.nodeTiming.idleTime - idleBefore < (timeout ?? 0) / 2;
      if (!wasBlocked || !isLoginTimeout(error) || attempt === MAX_ATTEMPTS) throw error;
    }
  }
}

/** Connects once, so that a wrong setting stops the start and not the first request. */
export function checkConnection(config: ClientConfig, key: string, settings: readonly SessionSetting[]): Promise<void> {
  return retryIfBlocked(config.connectionTimeoutMillis, async () => {
    // Not through the pool, which leaves the socket open when a login fails on the client's side.
    const client = new Client({ ...config, query_timeout: config.connectionTimeoutMillis }).on('error', () => {});
    try {
      await client.connect();
      await verifySettings(client, settings);
    } catch (cause) {
      client.connection.stream.destroy();
      if (cause instanceof PostgresSettingsError) throw cause;
      throw explainRefusal(cause as Error, settings) ?? new PostgresConnectionError(client, key, cause as Error);
    }
    client.end().catch(() => {});
  });
}

function isLoginTimeout(error: unknown): boolean {
  if (error instanceof PostgresConnectionError) return error.reason === 'timeout';
  return /^(timeout expired|Connection terminated due to connection timeout)$/.test((error as Error).message);
}

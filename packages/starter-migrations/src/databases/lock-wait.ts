import { setTimeout } from 'node:timers/promises';
import type { Logger } from '@vernal/boot';
import { MigrationLockError } from '../errors.js';

/** How to wait for another process. */
export interface LockWait {
  /** -1 is no limit. */
  readonly seconds: number;
  readonly signal: AbortSignal;
  readonly logger: Logger;
}

/**
 * Repeats an attempt until it gives `true`. It polls because `CREATE INDEX CONCURRENTLY` waits for every running
 * statement, so it would deadlock with one that waits for the lock.
 */
export async function waitForLock(
  { seconds, signal, logger }: LockWait,
  attempt: () => Promise<boolean>,
  describeHolder: () => Promise<string>,
): Promise<void> {
  const start = performance.now();
  let nextLogAt = 1;
  for (let delay = 10; !(await attempt()); delay = Math.min(delay * 1.5, 500)) {
    const waited = (performance.now() - start) / 1000;
    if (seconds >= 0 && waited >= seconds) {
      throw new MigrationLockError({
        description: `The migration lock was still held by ${await describeHolder()} after ${seconds} s.`,
        action: 'End that session if it hangs. If its migration needs longer, raise vernal.flyway.lock-retry-count.',
      });
    }
    if (waited >= nextLogAt) {
      logger.info(`Waiting for the migration lock, which is held by ${await describeHolder()}`);
      nextLogAt += 30;
    }
    await setTimeout(delay, undefined, { signal });
  }
}

import { maskText, MAX_DELAY, messageOf } from '@vernal/boot/internal';
import type { Health, HealthIndicator } from './health-indicator.js';

/** How many milliseconds an indicator may take, unless configured. */
export const DEFAULT_TIMEOUT = 5000;

/** Runs one indicator. It never rejects, and takes at most `timeout` milliseconds, unless that is 0. */
export async function checkWithin(indicator: HealthIndicator, timeout: number): Promise<Health> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const timedOut = new Promise<never>((_, reject) => {
    if (timeout <= 0 || timeout > MAX_DELAY) return;
    timer = setTimeout(() => {
      const reason = new DOMException(`The check took longer than ${timeout} ms.`, 'TimeoutError');
      // Reject before aborting, so that the time-out is reported instead of the error that the abort causes.
      reject(reason);
      controller.abort(reason);
    }, timeout);
  });
  try {
    const health: Partial<Health> | undefined = await Promise.race([indicator.health(controller.signal), timedOut]);
    if (typeof health?.status !== 'string') throw new TypeError('The indicator gave no status.');
    return health.details ? { status: health.status, details: health.details } : { status: health.status };
  } catch (error) {
    return { status: 'DOWN', details: { error: maskText(messageOf(error)) } };
  } finally {
    clearTimeout(timer);
  }
}

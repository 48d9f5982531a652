import { onAbort } from '../policies/signals.js';
import type { RetryProperties } from '../resilience-properties.js';

/** Node.js fires a longer timer at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** The milliseconds to wait after an attempt, of which the first is 1. As in Spring, jitter never goes below `delay`. */
export function delayAfter(attempt: number, settings: RetryProperties): number {
  const { delay, multiplier, jitter, maxDelay = LONGEST_TIMER } = settings;
  const growth = delay === 0 ? 1 : Math.min(multiplier ** (attempt - 1), maxDelay / delay);
  const low = Math.max((delay - jitter) * growth, Math.min(delay, maxDelay));
  const high = Math.min((delay + jitter) * growth, maxDelay);
  return Math.round(low + Math.random() * (high - low));
}

/** Resolves after a time, or as soon as a signal aborts. Even with no delay, other work gets its turn first. */
export function wait(delay: number, signals: readonly AbortSignal[]): Promise<void> {
  if (delay === 0) return new Promise((resolve) => setImmediate(resolve));
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      for (const stopListening of listening) stopListening();
      resolve();
    };
    const timer = setTimeout(end, delay);
    const listening = signals.map((signal) => onAbort(signal, end));
  });
}

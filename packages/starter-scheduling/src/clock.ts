/** The scheduler's source of time. Declare a bean of this class to control time in a test. */
export abstract class SchedulerClock {
  /** Milliseconds since the epoch. It may jump. */
  abstract now(): number;
  /** Milliseconds since any fixed point. It never jumps. */
  abstract monotonic(): number;
  /** Calls back after a delay in milliseconds. Returns a function that cancels the call. */
  abstract setTimer(callback: () => void, delay: number): () => void;
}

/** The machine's clock. Its timers keep the process alive. */
export const systemClock: SchedulerClock = {
  now: () => Date.now(),
  monotonic: () => performance.now(),
  setTimer(callback, delay) {
    const timer = setTimeout(callback, Math.ceil(delay));
    return () => clearTimeout(timer);
  },
};

/** Resolves after a delay, or as soon as the signal aborts. */
export function sleep(clock: SchedulerClock, delay: number, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const wake = (): void => {
      cancel();
      signal.removeEventListener('abort', wake);
      resolve();
    };
    const cancel = clock.setTimer(wake, delay);
    signal.addEventListener('abort', wake);
  });
}

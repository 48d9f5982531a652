const LONGEST_STEP = 100;
const FEWEST_STEPS = 10;

/**
 * Calls `onTimeout` once the event loop has been free for this long, and returns a function that stops the timer.
 * It counts short steps, so a blocked loop uses up only one, and replies that arrived meanwhile are read in time.
 */
export function startTimer(milliseconds: number, onTimeout: () => void): () => void {
  const step = Math.min(LONGEST_STEP, Math.ceil(milliseconds / FEWEST_STEPS));
  let remaining = milliseconds;
  const timer = setInterval(() => {
    remaining -= step;
    if (remaining > 0) return;
    clearInterval(timer);
    onTimeout();
  }, step);
  return () => clearInterval(timer);
}

/** Whether the work finished before such a timer did. Its rejection is passed on. */
export function finishesWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const stopTimer = startTimer(milliseconds, () => resolve(false));
    work.finally(stopTimer).then(() => resolve(true), reject);
  });
}

import { finishesWithin, now } from '../../support/async/promises.js';

/** The time that the rest of a shutdown shares once one step has used up its time-out. */
const RESERVE = 10_000;
/** What a step still gets when the reserve is spent, so that a healthy resource can close. */
const MINIMUM = 100;
/** A step with a timer of its own, such as the web drain, gives up slightly before its time-out. */
const USED_UP = 0.9;

/**
 * Limits the total time of a shutdown. Each step gets the whole time-out until one uses it up. That usually means that
 * a server hangs, and the later steps would hang too. From then on each gets half of what is left of a fixed reserve.
 */
export class TimeBudget {
  #deadline = Infinity;

  /** The milliseconds that the next step may take, given its own time-out. */
  limit(timeout: number): number {
    return Math.min(timeout, Math.max(Math.round((this.#deadline - now()) / 2), MINIMUM));
  }

  /** Whether a step finished within its limit. Its rejection is passed on. */
  async waitFor(step: Promise<unknown>, limit: number): Promise<boolean> {
    const startedAt = now();
    try {
      return await finishesWithin(step, limit);
    } finally {
      if (now() - startedAt >= limit * USED_UP) this.startReserve();
    }
  }

  /** Notes that a step has used up its time-out. */
  startReserve(): void {
    this.#deadline = Math.min(this.#deadline, now() + RESERVE);
  }
}

import { describePendingWork, ShutdownError, type ShutdownReport } from '../../definitions/errors/runtime-errors.js';
import { finishesWithin, now } from '../../support/async/promises.js';
import type { ContextSettings } from '../context-settings.js';
import type { TimeBudget } from './time-budget.js';
import type { Work, WorkTracker } from './work-tracker.js';

/** Waits for the work under way while a context closes. Its time limits count from its construction. */
export class WorkDrain {
  readonly #startedAt = now();
  readonly #timeout: number;
  readonly #gracePeriod: number;

  constructor(
    private readonly tracker: WorkTracker,
    private readonly budget: TimeBudget,
    private readonly settings: ContextSettings,
    private readonly report: ShutdownReport,
  ) {
    this.#timeout = budget.limit(settings.shutdownTimeout);
    this.#gracePeriod = Math.min(settings.gracePeriod, this.#timeout);
  }

  /**
   * Waits until no work is pending, including work that begins meanwhile. A loop that only a destroy hook ends would
   * begin new work for ever, so after the grace period this waits only for the work that is pending by then.
   */
  async waitUntilIdle(): Promise<void> {
    while (this.#hasPending() && this.#elapsed() < this.#gracePeriod) {
      const pending = [...this.tracker.pendingOf('tracked'), ...this.tracker.pendingOf('grace')];
      if (!(await finishesWithin(allEnded(pending), this.#gracePeriod - this.#elapsed()))) break;
    }
    const unfinished = this.tracker.pendingOf('grace');
    if (unfinished.length > 0) {
      const names = describePendingWork(unfinished.map((work) => work.describe()));
      this.settings.logger.warn(
        `The context closes without waiting any longer for ${names}: the grace period of ${this.#gracePeriod} ms is ` +
          'over. End such work when closingSignal aborts, or raise vernal.lifecycle.grace-period.',
      );
      for (const work of unfinished) work.end();
    }
    await this.#waitForTracked(this.#timeout - this.#elapsed(), this.#timeout);
  }

  /** Waits for the work that has begun since, as from a destroy hook or a timer. Gives `undefined` if there is none. */
  waitForLateWork(): Promise<unknown> | undefined {
    if (!this.#hasPending()) return undefined;
    const timeout = this.budget.limit(this.settings.shutdownTimeout);
    const graceLeft = this.#gracePeriod - this.#elapsed();
    const inGrace = this.tracker.pendingOf('grace');
    return Promise.all([
      this.#waitForTracked(timeout, timeout),
      graceLeft > 0 && finishesWithin(allEnded(inGrace), graceLeft),
    ]);
  }

  async #waitForTracked(timeLeft: number, timeout: number): Promise<void> {
    const tracked = this.tracker.pendingOf('tracked');
    if (tracked.length === 0 || (await finishesWithin(allEnded(tracked), Math.max(timeLeft, 0)))) return;
    this.budget.startReserve();
    for (const work of tracked) {
      if (work.isPending) this.report(new ShutdownError(work.describe(), { timeout }));
      work.end();
    }
  }

  #hasPending(): boolean {
    for (const { kind } of this.tracker.pending) if (kind === 'tracked' || kind === 'grace') return true;
    return false;
  }

  #elapsed(): number {
    return now() - this.#startedAt;
  }
}

function allEnded(work: readonly Work[]): Promise<unknown> {
  return Promise.all(work.map(({ ended }) => ended));
}

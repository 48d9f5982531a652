import { type Logger, StalledStartError } from '@vernal/core';
import { deferred, isPromise, MAX_DELAY, onIdle } from '@vernal/core/internal';

/** Waits for a run's extensions, and ends the wait when it stalls, overruns or is interrupted. */
export class RunWatch {
  /** Milliseconds from the beginning of the run until it fails for being slow. */
  timeout: number | undefined;
  /** How often a wait is logged. */
  reminderInterval = 10_000;
  readonly #interruption = deferred<never>();
  #reason: Error | undefined;

  constructor(
    private readonly logger: Logger,
    private readonly elapsed: () => number,
  ) {}

  /** Ends the wait under way with this error. Nothing further is begun. */
  interrupt(reason: Error): void {
    this.#interruption.reject((this.#reason ??= reason));
  }

  /** Throws what has interrupted the run, if anything has. */
  check(): void {
    if (this.#reason) throw this.#reason;
  }

  /** Runs one step of the start. `step` completes "it is waiting for". */
  async during<T>(step: string, action: () => T | Promise<T>): Promise<T> {
    const { timeout } = this;
    const remind = (): void => this.logger.warn(`The start is still waiting for ${step}.`);
    const overrun = (): void => this.interrupt(new StalledStartError([{ step }], timeout));
    const reminder = setInterval(remind, Math.min(this.reminderInterval, MAX_DELAY)).unref();
    const limit = timeout && timeout <= MAX_DELAY ? setTimeout(overrun, timeout - this.elapsed()).unref() : undefined;
    try {
      return await this.unbounded(step, action);
    } finally {
      clearInterval(reminder);
      clearTimeout(limit);
    }
  }

  /** Runs a step that may take as long as it likes, so long as something could still finish it. */
  async unbounded<T>(step: string, action: () => T | Promise<T>): Promise<T> {
    this.check();
    const stopWatching = onIdle(() => this.interrupt(new StalledStartError([{ step }], undefined)));
    try {
      const work = action();
      return isPromise(work) ? await Promise.race([this.#interruption.promise, work as Promise<T>]) : work;
    } finally {
      stopWatching();
    }
  }
}

import { StalledStartError, type PendingWork } from '@vernal/core';
import { deferred, describePendingWork, isPromise, onIdle } from '@vernal/core/internal';
import { MainProperties } from '../api/main-properties.js';
import type { Run } from './run.js';

/** How often a wait is looked at. The limits are read afresh each time, since config files load during the start. */
const PATROL = 100;

/** Waits for a run's extensions, and ends the wait when it stalls, overruns or is interrupted. */
export class RunWatch {
  /** Whether `vernal.main.startup-timeout` still applies. */
  isTimed = true;
  /** One step may be part of another, and the innermost comes last. */
  readonly #waits: PendingWork[] = [];
  readonly #interruption = deferred<never>();
  #reason: Error | undefined;

  constructor(private readonly run: Run) {}

  /** Ends the wait under way with this error. Nothing further is begun. */
  interrupt(reason: Error): void {
    this.#interruption.reject((this.#reason ??= reason));
  }

  /** Throws what has interrupted the run, if anything has. */
  check(): void {
    if (this.#reason) throw this.#reason;
  }

  /** Calls a method of an extension, as a step that is named after the two. */
  call<K extends string, A extends unknown[]>(
    extension: { [method in K]?: (...args: A) => unknown },
    method: K,
    ...args: NoInfer<A>
  ): Promise<unknown> {
    const type = extension.constructor as typeof Object | undefined;
    const step =
      type && type.name !== 'Object' ? `${type.name} in ${method}()` : `${extension[method]?.name || method}()`;
    return this.during(step, () => extension[method]?.(...args));
  }

  /** Runs one step of the start. `step` completes "it is waiting for". */
  async during<T>(step: string, action: () => T | Promise<T>): Promise<T> {
    const patrol = this.#waits.length === 0 ? this.#patrol() : undefined;
    try {
      return await this.unbounded({ step }, action);
    } finally {
      clearInterval(patrol);
    }
  }

  /** Runs a step that may take as long as it likes, so long as something could still finish it. */
  async unbounded<T>(wait: PendingWork, action: () => T | Promise<T>): Promise<T> {
    this.check();
    const stopWatching = this.#waits.length === 0 ? onIdle(() => this.#stall(undefined)) : undefined;
    this.#waits.push(wait);
    try {
      const work = action();
      return isPromise(work) ? await Promise.race([this.#interruption.promise, work]) : work;
    } finally {
      this.#waits.pop();
      stopWatching?.();
    }
  }

  #patrol(): NodeJS.Timeout {
    const { recorder, properties } = this.run;
    let quietSince = recorder.elapsed;
    const look = (): void => {
      const { startupTimeout, slowStartInterval } = properties.get(MainProperties);
      const now = recorder.elapsed;
      if (this.isTimed && startupTimeout > 0 && now >= startupTimeout) return this.#stall(startupTimeout);
      if (slowStartInterval <= 0 || now - quietSince < slowStartInterval) return;
      quietSince = now;
      this.#remind();
    };
    return setInterval(look, PATROL).unref();
  }

  #stall(timeout: number | undefined): void {
    this.interrupt(new StalledStartError(this.#waits.slice(-1), timeout));
  }

  #remind(): void {
    const { logger, logging } = this.run;
    // A line that was held until logging is configured would appear only once the wait is over.
    (logging.settings ? logger : console).warn(
      `The start is still waiting for ${describePendingWork(this.#waits.slice(-1))}.`,
    );
  }
}

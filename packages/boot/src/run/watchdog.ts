import { type Logger, type PendingWork, StalledStartError } from '@vernal/core';
import { describePendingWork, StallDetector } from '@vernal/core/internal';
import { MainProperties } from '../api/main-properties.js';
import type { BootProperties } from '../binding/boot-properties.js';

/** What the watchdog needs from a run. */
export interface WatchdogInputs {
  readonly properties: BootProperties;
  readonly recorder: { readonly elapsed: number };
  readonly logging: { readonly isConfigured: boolean };
  readonly logger: Logger;
}

/** Awaits the steps of a run outside `refresh()`. If one hangs, times out or is interrupted, the error names the step. */
export class Watchdog {
  /** Whether `vernal.main.startup-timeout` still applies. */
  isTimeoutEnabled = true;
  /** Steps may be nested. The innermost comes last. */
  readonly #steps: PendingWork[] = [];
  readonly #detector = new StallDetector({
    createError: (cause) =>
      new StalledStartError(this.#steps.slice(-1), cause === 'timeout' ? this.#settings.startupTimeout : undefined),
    limits: () => {
      const { startupTimeout, slowStartInterval } = this.#settings;
      const hasTimeout = this.isTimeoutEnabled && startupTimeout > 0;
      return {
        timeLeft: hasTimeout ? startupTimeout - this.inputs.recorder.elapsed : Infinity,
        slowInterval: slowStartInterval > 0 ? slowStartInterval : Infinity,
      };
    },
    onSlow: () => this.#warnOfSlowStep(),
  });

  constructor(private readonly inputs: WatchdogInputs) {}

  get isInterrupted(): boolean {
    return this.#detector.error !== undefined;
  }

  /** Read each time, because config files are loaded during the start. */
  get #settings(): MainProperties {
    return this.inputs.properties.get(MainProperties);
  }

  /** Fails the current step, and every later one, with this error. */
  interrupt(error: Error): void {
    this.#detector.interrupt(error);
  }

  throwIfInterrupted(): void {
    this.#detector.throwIfInterrupted();
  }

  /** Calls a method of an extension, as a step that is named after its class and the method. */
  call<K extends string, A extends unknown[]>(
    extension: { [method in K]?: (...args: A) => unknown },
    method: K,
    ...args: NoInfer<A>
  ): Promise<unknown> {
    const type = extension.constructor as typeof Object | undefined;
    const step =
      type && type.name !== 'Object' ? `${type.name} in ${method}()` : `${extension[method]?.name || method}()`;
    return this.step(step, () => extension[method]?.(...args));
  }

  /** Runs one step of the start. `name` follows the words "it is waiting for" in messages. */
  step<T>(name: string, action: () => T | Promise<T>): Promise<T> {
    return this.#guard({ step: name }, action, true);
  }

  /** Runs a step that has no time limit. It still fails if nothing is left that could finish it. */
  untimedStep<T>(description: PendingWork, action: () => T | Promise<T>): Promise<T> {
    return this.#guard(description, action, false);
  }

  async #guard<T>(description: PendingWork, action: () => T | Promise<T>, timed: boolean): Promise<T> {
    this.#steps.push(description);
    try {
      return await this.#detector.guard(action, { timed });
    } finally {
      this.#steps.pop();
    }
  }

  #warnOfSlowStep(): void {
    const { logger, logging } = this.inputs;
    // Until logging is configured, a line is buffered, and would appear only after the wait.
    const output = logging.isConfigured ? logger : console;
    output.warn(`The start is still waiting for ${describePendingWork(this.#steps.slice(-1))}.`);
  }
}

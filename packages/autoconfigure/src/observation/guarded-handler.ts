import type { Logger } from '@vernal/boot';
import { isPromise } from '@vernal/boot/internal';
import type { ObservationHandler, ObservationScope } from './observation-handler.js';

/** Calls a handler so that its errors never reach the work that it observes. */
export class GuardedHandler {
  readonly #failedNames = new Set<string>();

  constructor(
    readonly handler: ObservationHandler,
    private readonly logger: Logger | undefined,
  ) {}

  /** Gives `undefined` if the call throws. */
  attempt<T>(name: string, call: () => T): T | undefined {
    try {
      const result = call();
      if (!isPromise(result)) return result;
      result.catch((error: unknown) => this.#report(name, error));
    } catch (error) {
      this.#report(name, error);
    }
    return undefined;
  }

  /** Calls `work` exactly once and gives its outcome, whatever the scope does. */
  runIn<T>(scope: ObservationScope, name: string, work: () => T): T {
    let outcome: { value: T } | { error: unknown } | undefined;
    const workOnce = (): void => {
      try {
        outcome ??= { value: work() };
      } catch (error) {
        outcome = { error };
      }
    };
    this.attempt(name, () => scope.run!(workOnce));
    workOnce();
    if ('error' in outcome!) throw outcome.error;
    return outcome!.value;
  }

  #report(name: string, error: unknown): void {
    if (this.#failedNames.has(name)) return;
    this.#failedNames.add(name);
    const message = `${this.handler.constructor.name} failed on ${name}. Its further failures there are not logged`;
    this.logger?.error(message, { error });
  }
}

import { isPromise } from '@vernal/boot/internal';
import type { GuardedHandler } from './guarded-handler.js';
import type { OperationType } from './observation-handler.js';
import { Observation, type ObservationOptions } from './observation.js';

/** Reports the runs of one kind of work. Get it once from `Observations.operation`, and keep it. */
export class Operation {
  /** Whether any handler wants it. It never changes, so a caller can leave its reporting out altogether. */
  readonly isEnabled: boolean;
  /** Whether any handler reads `attributes` and `spanName`. */
  readonly needsAttributes: boolean;

  /** @internal */
  constructor(
    readonly type: OperationType,
    private readonly handlers: readonly GuardedHandler[],
  ) {
    this.isEnabled = handlers.length > 0;
    this.needsAttributes = handlers.some(({ handler }) => !handler.ignoresAttributes);
  }

  /** Starts a run whose end is an event or a callback. The caller has to stop it. */
  start(options: ObservationOptions = {}): Observation {
    return new Observation(this.type, options, this.handlers);
  }

  /** Calls `work` as one run, which ends when it returns or when its promise settles. A sync function stays sync. */
  observe<T>(options: ObservationOptions, work: (observation: Observation) => T): T {
    const observation = this.start(options);
    if (!this.isEnabled) return work(observation);
    const succeed = <V>(value: V): V => {
      observation.stop();
      return value;
    };
    const fail = (error: unknown): never => {
      observation.fail(error);
      observation.stop();
      throw error;
    };
    try {
      const result = observation.run(() => work(observation));
      // Another thenable, such as a query builder, may start its work when `then` is called.
      return isPromise(result) ? (result.then(succeed, fail) as T) : succeed(result);
    } catch (error) {
      return fail(error);
    }
  }
}

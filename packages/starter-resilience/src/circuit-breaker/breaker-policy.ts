import { AsyncLocalStorage } from 'node:async_hooks';
import type { Counter, Observations } from '@vernal/autoconfigure';
import type { Logger, MethodCall } from '@vernal/boot';
import { CircuitOpenError, ConcurrencyLimitError } from '../errors.js';
import { type ErrorFilterOptions, matchesFilter } from '../policies/error-filter.js';
import { isPromiseLike } from '../policies/methods.js';
import type { Policy } from '../policies/policy-registry.js';
import { signalAmong } from '../policies/signals.js';
import type { CircuitBreakerProperties } from '../resilience-properties.js';
import { SlidingWindow } from './sliding-window.js';

/** Each change of state makes a new object, so a call can tell whether the state that let it through still holds. */
type State =
  | { readonly name: 'closed'; readonly window: SlidingWindow }
  | { readonly name: 'open' | 'half_open'; readonly cause: unknown; nextTrialAt: number };

/**
 * The circuit breaker of one method, or of one class. While a trial call runs, other calls are refused and do not wait
 * for it. If it hangs, another trial begins after the same wait.
 */
export class BreakerPolicy implements Policy {
  readonly #calls: Readonly<Record<'successful' | 'failed' | 'refused', Counter>>;
  readonly #removeGauges: (() => void)[];
  /** Set inside a trial, whose own calls of this method or class must not be refused. */
  readonly #trial = new AsyncLocalStorage<State>();
  #state: State;
  /** Decides whether a refusal is thrown or rejects, for a method whose type does not tell. */
  #hasReturnedPromise = false;

  constructor(
    private readonly name: string,
    private readonly settings: CircuitBreakerProperties,
    private readonly filter: ErrorFilterOptions,
    private readonly logger: Logger,
    observations: Observations,
  ) {
    this.#state = this.#closedState();
    const calls = { name: 'resilience.circuitbreaker.calls', description: 'Calls through a circuit breaker.' };
    const counterOf = (kind: string): Counter => observations.counter({ ...calls, labels: { name, kind } });
    this.#calls = {
      successful: counterOf('successful'),
      failed: counterOf('failed'),
      refused: counterOf('not_permitted'),
    };
    const states = { name: 'resilience.circuitbreaker.state', description: '1 for the state that a breaker is in.' };
    this.#removeGauges = ['closed', 'open', 'half_open'].map((state) =>
      observations.gauge({ ...states, labels: { name, state } }, () => Number(this.#state.name === state)),
    );
  }

  execute(call: MethodCall): unknown {
    if (this.#state.name === 'half_open' && this.#trial.getStore() === this.#state) return call.proceed();
    const state = this.#admit();
    if (state instanceof CircuitOpenError) {
      if (this.#hasReturnedPromise) return Promise.reject(state);
      throw state;
    }
    const succeed = (result: unknown): unknown => {
      this.#record(state, false);
      return result;
    };
    const fail = (error: unknown): never => {
      this.#recordError(state, call, error);
      throw error;
    };
    let result: unknown;
    try {
      result = state.name === 'closed' ? call.proceed() : this.#trial.run(state, () => call.proceed());
    } catch (error) {
      return fail(error);
    }
    if (!isPromiseLike(result)) return succeed(result);
    this.#hasReturnedPromise = true;
    return Promise.resolve(result).then(succeed, fail);
  }

  close(): void {
    this.#trial.disable();
    for (const remove of this.#removeGauges) remove();
  }

  /** Gives the state in which a call runs, or the error that refuses it. */
  #admit(): State | CircuitOpenError {
    const state = this.#state;
    if (state.name === 'closed') return state;
    const remaining = state.nextTrialAt - performance.now();
    if (remaining > 0) {
      this.#calls.refused.increment();
      return new CircuitOpenError(this.name, Math.ceil(remaining), state.cause);
    }
    const trialState = state.name === 'open' ? { ...state, name: 'half_open' as const } : state;
    trialState.nextTrialAt = this.#afterWait();
    return (this.#state = trialState);
  }

  #recordError(state: State, call: MethodCall, error: unknown): void {
    // Neither a full queue nor a caller that has left says anything about what the method depends on.
    if (error instanceof ConcurrencyLimitError || isCancelled(call)) {
      if (state.name === 'half_open') state.nextTrialAt = 0;
    } else {
      this.#record(state, matchesFilter(error, this.filter), error);
    }
  }

  #record(state: State, hasFailed: boolean, error?: unknown): void {
    this.#calls[hasFailed ? 'failed' : 'successful'].increment();
    if (state !== this.#state) return;
    if (state.name !== 'closed') return hasFailed ? this.#open('its trial call failed', error) : this.#reset();

    const { window } = state;
    const { failureRateThreshold, minimumNumberOfCalls, slidingWindowSize } = this.settings;
    window.record(hasFailed);
    const { calls, failures } = window;
    if (!hasFailed || calls < Math.min(minimumNumberOfCalls, slidingWindowSize)) return;
    if (failures * 100 >= failureRateThreshold * calls)
      this.#open(`${failures} of the last ${calls} calls failed`, error);
  }

  #open(reason: string, cause: unknown): void {
    this.#enter({ name: 'open', cause, nextTrialAt: this.#afterWait() });
    const wait = this.settings.waitDurationInOpenState;
    const message = `The circuit breaker of ${this.name} is open for ${wait} ms, because ${reason}.`;
    this.logger.warn(message, cause instanceof Error ? cause : undefined);
  }

  #reset(): void {
    this.#enter(this.#closedState());
    this.logger.info(`The circuit breaker of ${this.name} is closed again.`);
  }

  #enter(state: State): void {
    this.#state = state;
    // Node.js does some work on every promise for an `AsyncLocalStorage` until it is disabled.
    this.#trial.disable();
  }

  #closedState(): State {
    return { name: 'closed', window: new SlidingWindow(this.settings.slidingWindowSize) };
  }

  #afterWait(): number {
    return performance.now() + this.settings.waitDurationInOpenState;
  }
}

/** A signal that aborted because its time ran out is no cancellation: the call was too slow. */
function isCancelled({ args }: MethodCall): boolean {
  const signal = signalAmong(args);
  return signal?.aborted === true && (Object(signal.reason) as Error).name !== 'TimeoutError';
}

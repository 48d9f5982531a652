import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Counter, Observations } from '@vernal/autoconfigure';
import { TransactionEndedError, type TransactionManager } from '@vernal/autoconfigure/data';
import { type ApplicationContext, type Logger, maskText, type MethodCall, VernalError } from '@vernal/boot';
import { CircuitOpenError } from '../errors.js';
import { causeChainOf, type ErrorFilterOptions, matchesFilter } from '../policies/error-filter.js';
import { isPromiseLike } from '../policies/methods.js';
import type { Policy } from '../policies/policy-registry.js';
import { signalAmong } from '../policies/signals.js';
import type { RetryProperties } from '../resilience-properties.js';
import { delayAfter, wait } from './backoff.js';

/** What the retry policies of one context share. */
export interface RetryInputs {
  readonly context: ApplicationContext;
  readonly logger: Logger;
  readonly observations: Observations;
  readonly transactionManagers: () => readonly TransactionManager[];
  /** For each policy, the `retriedInside` of the nearest attempt that the current code was called from. */
  readonly attempts: AsyncLocalStorage<ReadonlyMap<RetryPolicy, WeakSet<object>>>;
}

const KINDS = [
  'successful_without_retry',
  'successful_with_retry',
  'failed_without_retry',
  'failed_with_retry',
] as const;

/** One call, through all of its attempts. */
interface Execution {
  readonly call: MethodCall;
  /** The number of the current attempt, from 1. */
  attempt: number;
  /** The errors that calls made by the current attempt have already retried under the same policy. */
  retriedInside?: WeakSet<object>;
}

/** Repeats the calls of one method, or of one class. */
export class RetryPolicy implements Policy {
  readonly #calls: Readonly<Record<string, Counter>>;
  #hasReturnedPromise = false;

  constructor(
    private readonly name: string,
    private readonly settings: RetryProperties,
    private readonly filter: ErrorFilterOptions,
    private readonly inputs: RetryInputs,
  ) {
    const meter = { name: 'resilience.retry.calls', description: 'Calls of retryable methods, by how they ended.' };
    const counterOf = (kind: string): Counter => inputs.observations.counter({ ...meter, labels: { name, kind } });
    this.#calls = Object.fromEntries(KINDS.map((kind) => [kind, counterOf(kind)]));
  }

  /** Stays sync until an attempt returns a promise. */
  execute(call: MethodCall): unknown {
    const execution: Execution = { call, attempt: 1 };
    for (; ; execution.attempt++) {
      let result: unknown;
      try {
        result = this.#attempt(execution);
      } catch (error) {
        // A method that is not declared async may throw before it returns its promise.
        if (this.#hasReturnedPromise) return this.#continueAsync(execution, Promise.reject(error));
        const delay = this.#delayAfterFailure(execution, error);
        if (delay === 0) continue;
        if (delay !== undefined) this.#warnOfSyncMethod(call);
        throw this.#fail(execution, error);
      }
      return isPromiseLike(result) ? this.#continueAsync(execution, result) : this.#succeed(execution, result);
    }
  }

  async #continueAsync(execution: Execution, first: PromiseLike<unknown>): Promise<unknown> {
    this.#hasReturnedPromise = true;
    for (let pending: PromiseLike<unknown> | undefined = first; ; pending = undefined, execution.attempt++) {
      try {
        return this.#succeed(execution, await (pending ?? this.#attempt(execution)));
      } catch (error) {
        const delay = this.#delayAfterFailure(execution, error);
        if (delay === undefined || !(await this.#waitUnlessStopped(execution, delay)))
          throw this.#fail(execution, error);
      }
    }
  }

  #attempt(execution: Execution): unknown {
    execution.retriedInside = new WeakSet();
    const enclosing = new Map(this.inputs.attempts.getStore()).set(this, execution.retriedInside);
    return this.inputs.attempts.run(enclosing, () => execution.call.proceed());
  }

  /** `undefined` if there is to be no further attempt. */
  #delayAfterFailure(execution: Execution, error: unknown): number | undefined {
    const { attempt } = execution;
    if (attempt > this.settings.maxRetries || !this.#isRetryable(execution, error)) return undefined;
    const delay = delayAfter(attempt, this.settings);
    const { logger } = this.inputs;
    if (logger.isEnabled('debug')) {
      const reason = error instanceof Error ? ` (${maskText(error.message)})` : '';
      logger.debug(`Attempt ${attempt} of ${this.name} failed${reason}. The next is due in ${delay} ms.`);
    }
    return delay;
  }

  #isRetryable({ call, retriedInside }: Execution, error: unknown): boolean {
    const chain = causeChainOf(error);
    // A recursive method, or one that calls another of its class, would otherwise multiply the attempts.
    if (chain.some((each) => retriedInside?.has(each as object))) return false;
    if (signalAmong(call.args)?.aborted || error instanceof TransactionEndedError) return false;
    if (error instanceof CircuitOpenError && ![this.filter.includes].flat().includes(CircuitOpenError)) return false;
    if (!matchesFilter(error, this.filter)) return false;
    // An attempt cannot repair its caller's transaction, and must not repeat one that may have been committed.
    return !this.#transactionManagers().some(
      (manager) => manager.isRollbackOnly || chain.some((each) => manager.mayHaveCommitted(each)),
    );
  }

  #transactionManagers(): readonly TransactionManager[] {
    try {
      return this.inputs.transactionManagers();
    } catch (error) {
      // They are not ready yet, or have been destroyed. Either way the caller is in no transaction.
      if (error instanceof VernalError) return [];
      throw error;
    }
  }

  /** Resolves to whether the next attempt should run. A closing context allows only a bounded number, without delay. */
  async #waitUnlessStopped({ call }: Execution, delay: number): Promise<boolean> {
    const isImmediate = delay === 0 && this.settings.maxRetries < Infinity;
    const signals = [signalAmong(call.args), isImmediate ? undefined : this.inputs.context.closingSignal].filter(
      (signal) => signal !== undefined,
    );
    const isStopped = (): boolean => signals.some(({ aborted }) => aborted);
    if (!isStopped()) await wait(delay, signals);
    return !isStopped();
  }

  #succeed({ attempt }: Execution, result: unknown): unknown {
    this.#calls[attempt > 1 ? 'successful_with_retry' : 'successful_without_retry']!.increment();
    return result;
  }

  /** Records the end of a call, and returns its error. */
  #fail({ attempt }: Execution, error: unknown): unknown {
    this.#calls[attempt > 1 ? 'failed_with_retry' : 'failed_without_retry']!.increment();
    if (attempt > 1)
      this.inputs.attempts
        .getStore()
        ?.get(this)
        ?.add(Object(error) as object);
    return error;
  }

  /** Where no type says that a method is sync, only its throwing shows it. */
  #warnOfSyncMethod({ use }: MethodCall): void {
    this.inputs.context.warnings.add({
      code: 'UNPROTECTED_METHOD',
      message: `${this.name} was not retried: it threw without returning a promise, so it cannot wait for its delay.`,
      fix: 'Make the method async, or give @Retryable { delay: 0 }.',
      position: use.position,
      label: this.name,
    });
  }
}

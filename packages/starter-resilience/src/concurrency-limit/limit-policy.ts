import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Observations } from '@vernal/autoconfigure';
import type { ApplicationContext, MethodCall } from '@vernal/boot';
import { ConcurrencyLimitError } from '../errors.js';
import { isPromiseLike } from '../policies/methods.js';
import type { Policy } from '../policies/policy-registry.js';
import { onAbort, signalAmong } from '../policies/signals.js';
import type { ConcurrencyLimitProperties } from '../resilience-properties.js';
import { type Holder, Semaphore, type Waiter } from './semaphore.js';

/** What the limits of one context share. */
export interface LimitInputs {
  readonly context: ApplicationContext;
  readonly observations: Observations;
  /** The limited calls that the current code was called from. */
  readonly callers: AsyncLocalStorage<readonly Holder[]>;
}

/** The concurrency limit of one method, or of one class. */
export class LimitPolicy implements Policy {
  readonly #semaphore: Semaphore;
  readonly #removeGauges: (() => void)[];

  constructor(
    private readonly name: string,
    private readonly settings: ConcurrencyLimitProperties & { readonly limit: number },
    private readonly inputs: LimitInputs,
  ) {
    const semaphore = (this.#semaphore = new Semaphore(settings.limit));
    const gauge = (meter: string, description: string, read: () => number): (() => void) =>
      inputs.observations.gauge({ name: meter, description, labels: { name } }, read);
    this.#removeGauges = [
      gauge('resilience.concurrency.active', 'Calls that are running under a limit.', () => semaphore.active),
      gauge('resilience.concurrency.waiting', 'Calls that wait for their turn.', () => semaphore.waiters.size),
    ];
  }

  execute(call: MethodCall): unknown {
    const callers = this.inputs.callers.getStore()?.filter(({ isRunning }) => isRunning) ?? [];
    const holder = this.#semaphore.tryAcquire(callers);
    if (holder) return this.#run(call, holder, callers);
    if (this.#semaphore.waiters.size >= (this.settings.maxWaiting ?? Infinity)) {
      return Promise.reject(this.#refusal('queue-full'));
    }
    // Tracked, so that a closing context runs the waiting calls before it destroys the beans that they need.
    return this.inputs.context.track(`A call of ${this.name} that waited for its turn`, async () =>
      this.#run(call, await this.#waitForTurn(callers, signalAmong(call.args)), callers),
    );
  }

  close(): void {
    for (const waiter of this.#semaphore.waiters) waiter.refuse(this.#refusal('context-closed'));
    for (const remove of this.#removeGauges) remove();
  }

  #run(call: MethodCall, holder: Holder, callers: readonly Holder[]): unknown {
    const release = (): void => this.#semaphore.release(holder);
    let result: unknown;
    try {
      result = this.inputs.callers.run([...callers, holder], () => call.proceed());
    } catch (error) {
      release();
      throw error;
    }
    if (isPromiseLike(result)) return Promise.resolve(result).finally(release);
    release();
    return result;
  }

  #waitForTurn(callers: readonly Holder[], signal: AbortSignal | undefined): Promise<Holder> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const stopWaiting = (): void => {
        this.#semaphore.dequeue(waiter);
        clearTimeout(timer);
        stopListening?.();
      };
      const waiter: Waiter = {
        callers,
        grant(holder) {
          stopWaiting();
          resolve(holder);
        },
        refuse(error) {
          stopWaiting();
          reject(error);
        },
      };
      const { timeout } = this.settings;
      const timer = timeout > 0 ? setTimeout(() => waiter.refuse(this.#refusal('timeout')), timeout) : undefined;
      const stopListening = signal && onAbort(signal, () => waiter.refuse(signal.reason));
      this.#semaphore.enqueue(waiter);
    });
  }

  #refusal(reason: ConcurrencyLimitError['reason']): ConcurrencyLimitError {
    return new ConcurrencyLimitError(this.name, this.settings.limit, reason);
  }
}

import { TransactionEndedError } from './errors.js';
import type { CurrentTransaction, TransactionOutcome } from './transaction-manager.js';

/** What {@link TransactionCallbacks} needs from its transaction manager. */
export interface TransactionCallbackHost {
  /** Runs work outside any transaction. */
  outside(work: () => unknown): unknown;
  /** Is given the error of a callback that ran after the transaction. */
  onError(error: unknown): void;
  /** Is given the promise of a callback that was added after the end, which no `run` waits for. */
  onLateCallback(finished: Promise<void>): void;
}

interface Registration<C> {
  readonly owner: TransactionCallbacks;
  readonly callback: C;
  readonly order: number;
}

type CompletionCallback = (outcome: TransactionOutcome) => unknown;

/** The {@link CurrentTransaction} of one transaction or savepoint, for the authors of transaction managers. */
export class TransactionCallbacks implements CurrentTransaction {
  readonly root: TransactionCallbacks;
  readonly #host: TransactionCallbackHost;
  readonly #parent: TransactionCallbacks | undefined;
  readonly #beforeCommit: Registration<() => unknown>[] = [];
  readonly #afterCompletion: Registration<CompletionCallback>[] = [];
  #outcome: TransactionOutcome | undefined;
  #isCommitting = false;

  /** Give `parent` for a savepoint. */
  constructor(host: TransactionCallbackHost, parent?: TransactionCallbacks) {
    this.#host = host;
    this.#parent = parent;
    this.root = parent?.root ?? this;
  }

  get outcome(): TransactionOutcome | undefined {
    return this.#outcome ?? this.#parent?.outcome;
  }

  /** How many callbacks the whole transaction has been given, until it is complete. */
  get size(): number {
    return this.root.#beforeCommit.length + this.root.#afterCompletion.length;
  }

  beforeCommit(callback: () => unknown): void {
    if (this.outcome || this.root.#isCommitting) throw new TransactionEndedError();
    this.root.#beforeCommit.push({ owner: this, callback, order: 0 });
  }

  afterCompletion(callback: CompletionCallback, order = 0): void {
    const registration = { owner: this, callback, order };
    if (this.root.outcome) this.#host.onLateCallback(this.#call([registration]));
    else this.root.#afterCompletion.push(registration);
  }

  /** The callbacks to run before the commit, including those that they add themselves. */
  *takeBeforeCommit(): Generator<() => unknown> {
    for (const { owner, callback } of this.#beforeCommit) {
      if (!owner.outcome) yield callback;
    }
    this.#isCommitting = true;
  }

  /**
   * Records the end of a transaction, or the rollback of a savepoint. For a transaction it runs the callbacks, which
   * are called synchronously until one returns a promise. It never rejects.
   */
  complete(outcome: TransactionOutcome): Promise<void> {
    this.#outcome = outcome;
    this.#beforeCommit.length = 0;
    return this.#call(this.#afterCompletion.splice(0).sort((a, b) => a.order - b.order));
  }

  async #call(registrations: readonly Registration<CompletionCallback>[]): Promise<void> {
    for (const { owner, callback } of registrations) {
      try {
        const result = this.#host.outside(() => callback(owner.outcome!));
        if (isPromiseLike(result)) await result;
      } catch (error) {
        this.#host.onError(error);
      }
    }
  }
}

/** Whether `await` would wait for a value. */
export function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

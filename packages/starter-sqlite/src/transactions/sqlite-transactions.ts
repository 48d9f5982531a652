import { AsyncLocalStorage } from 'node:async_hooks';
import { performance } from 'node:perf_hooks';
import { types } from 'node:util';
import { type Observation, Observations, type Operation } from '@vernal/autoconfigure';
import {
  type CurrentTransaction,
  planTransaction,
  type TransactionCallbackHost,
  type TransactionCallbacks,
  TransactionManager,
  type TransactionOptions,
  type TransactionOutcome,
  TransactionRolledBackError,
  TransactionTimeoutError,
} from '@vernal/autoconfigure/data';
import { type ApplicationContext, type Logger, UsageError } from '@vernal/boot';
import type { Database } from '../database/database.js';
import { statementHookOf } from '../database/statement-hook.js';
import { type Level, TransactionStack } from './transaction-stack.js';

/** Runs synchronous work in a SQLite transaction. */
export class SqliteTransactions extends TransactionManager {
  readonly #database: Database;
  readonly #stack: TransactionStack;
  readonly #operation: Operation;
  /** An event may reach its listener after the transaction has ended, and the listener still needs the outcome. */
  readonly #caller = new AsyncLocalStorage<TransactionCallbacks | undefined>();
  readonly #deadlines: { readonly at: number; readonly timeout: number }[] = [];
  #context: ApplicationContext | undefined;
  /** The innermost transaction or savepoint that `run` began. */
  #running: Level | undefined;
  /** Whether `outside` was called from the running transaction. */
  #isSuspended = false;
  #isTestRunning = false;

  constructor(database: Database, logger: Pick<Logger, 'error'> = console, observations = Observations.NONE) {
    super();
    this.#operation = observations.operation(TransactionManager.OPERATION);
    this.#database = database;
    const callbackHost: TransactionCallbackHost = {
      outside: (work) => this.outside(work),
      onError: (error) => logger.error('A callback failed after its transaction had ended.', Object(error) as object),
      onLateCallback: (finished) => this.#track(finished),
    };
    this.#stack = new TransactionStack(database, callbackHost, () => this.#checkMayRun());
  }

  get kind(): 'sqlite' {
    return 'sqlite';
  }

  get isActive(): boolean {
    return this.#running !== undefined && !this.#isSuspended;
  }

  get current(): CurrentTransaction | undefined {
    return this.isActive ? this.#stack.top!.callbacks : this.#caller.getStore();
  }

  override get isRollbackOnly(): boolean {
    const level = this.isActive ? this.#running : undefined;
    return (level?.rollbackOnly ?? level?.failedStatement) !== undefined;
  }

  /** Commits and gives the work's result if it returns; rolls back and passes its error on if it throws. */
  run<T>(work: () => T, options: TransactionOptions = {}): T {
    const { action, timeout } = planTransaction(options, this.isActive);
    if (action === 'none' && !this.#running) return this.outside(work);
    if (types.isAsyncFunction(work)) throw asyncWorkError();
    if (action === 'begin' || action === 'none') this.#checkNoneIsOpen();
    for (const check of statementHookOf(this.#database).checks) check();

    const timedWork = timeout === 0 ? work : () => this.#withDeadline(timeout, work);
    if (action === 'join') return this.#join(timedWork);
    if (this.#running || !this.#operation.isEnabled) return this.#runInLevel(timedWork, options);
    const labels = { system: 'sqlite', outcome: 'not-begun' };
    const details = { spanName: 'transaction', labels, attributes: { 'db.system.name': 'sqlite' } };
    return this.#operation.observe(details, (observation) => this.#runInLevel(timedWork, options, observation));
  }

  /** SQLite has one connection, so this work cannot use the database until the caller's transaction has ended. */
  outside<T>(work: () => T): T {
    const wasSuspended = this.#isSuspended;
    this.#isSuspended = this.#running !== undefined;
    try {
      return this.#caller.run(undefined, work);
    } finally {
      this.#isSuspended = wasSuspended;
    }
  }

  async runAndRollBack<T>(work: () => T | PromiseLike<T>): Promise<T> {
    if (this.#isTestRunning)
      throw new UsageError('Only one rolled-back test at a time can use an application context.');
    this.#checkNoneIsOpen();
    const level = this.#stack.begin('test');
    this.#isTestRunning = true;
    try {
      return await work();
    } finally {
      this.#isTestRunning = false;
      this.#stack.rollBack(level);
    }
  }

  /** Makes the context wait for async callbacks when it closes. The container calls it. */
  setApplicationContext(context: ApplicationContext): void {
    this.#context = context;
  }

  /** Node does some work on every promise for an `AsyncLocalStorage` until it is disabled. */
  [Symbol.dispose](): void {
    this.#caller.disable();
  }

  #join<T>(work: () => T): T {
    const level = this.#running!;
    try {
      return this.#refusePromise(work());
    } catch (cause) {
      level.rollbackOnly ??= new TransactionRolledBackError('failed-participant', cause);
      throw cause;
    }
  }

  #runInLevel<T>(work: () => T, { readOnly = false }: TransactionOptions, observation?: Observation): T {
    const outer = this.#running;
    const isReadOnly = readOnly && !outer;
    // A transaction that takes the write lock later fails at once, without waiting, if another process has written.
    const level = this.#stack.begin('run', readOnly ? 'DEFERRED' : 'IMMEDIATE');
    const { callbacks } = level;
    let outcome: TransactionOutcome = 'rolled-back';
    this.#running = level;
    try {
      if (isReadOnly) this.#stack.setQueryOnly(true);
      const result = this.#caller.run(callbacks, () => {
        const result = this.#refusePromise(work());
        for (const callback of outer ? [] : callbacks.takeBeforeCommit()) this.#refusePromise(callback());
        return result;
      });
      this.#stack.commit(level);
      outcome = 'committed';
      return result;
    } catch (error) {
      observation?.fail(error);
      throw error;
    } finally {
      this.#running = outer;
      this.#stack.rollBack(level);
      if (isReadOnly) this.#stack.setQueryOnly(false);
      if (observation) observation.labels.outcome = outcome;
      observation?.stop();
      if (!outer || outcome === 'rolled-back') this.#complete(callbacks, outcome);
    }
  }

  #complete(callbacks: TransactionCallbacks, outcome: TransactionOutcome): void {
    const hasCallbacks = callbacks.size > 0;
    const finished = callbacks.complete(outcome);
    if (hasCallbacks) this.#track(finished);
  }

  /** A timer cannot interrupt synchronous work, so the time is checked before each statement and at the end. */
  #withDeadline<T>(timeout: number, work: () => T): T {
    this.#deadlines.push({ at: performance.now() + timeout, timeout });
    try {
      const result = work();
      this.#checkDeadlines();
      return result;
    } finally {
      this.#deadlines.pop();
    }
  }

  /** The rest of the async work still runs, and its statements would commit without those that were rolled back. */
  #refusePromise<T>(result: T): T {
    if (typeof (result as PromiseLike<unknown> | null)?.then !== 'function') return result;
    if (types.isPromise(result)) {
      const { root } = this.#running!.callbacks;
      const { checks } = statementHookOf(this.#database);
      const check = (): void => {
        if (this.#caller.getStore()?.root === root) throw asyncWorkError();
      };
      const removeCheck = (): void => void checks.delete(check);
      checks.add(check);
      // The caller gets the refusal, so the promise's own failure must not end the process as well.
      result.then(removeCheck, removeCheck);
    }
    throw asyncWorkError();
  }

  #checkDeadlines(): void {
    const passed = this.#deadlines.find(({ at }) => performance.now() > at);
    if (passed) throw new TransactionTimeoutError(passed.timeout);
  }

  #checkMayRun(): void {
    if (this.#isSuspended) throw secondConnectionError();
    this.#checkDeadlines();
  }

  #checkNoneIsOpen(): void {
    if (this.#running) throw secondConnectionError();
    if (this.#stack.isInForeignTransaction) {
      throw new UsageError(
        'A transaction cannot begin inside one that was begun with BEGIN or database.transaction(). ' +
          'Begin the outer one with @Transactional or SqliteTransactions.run() too.',
      );
    }
  }

  #track(finished: Promise<void>): void {
    // It rejects only if the context has closed, and then there is nothing left to wait.
    this.#context?.track("A SQLite transaction's listener", () => finished).catch(() => {});
  }
}

function asyncWorkError(): UsageError {
  return new UsageError(
    "Work in a SQLite transaction must be synchronous, because all callers share the database's one connection. " +
      'Do the async part before or after the transaction.',
  );
}

function secondConnectionError(): UsageError {
  return new UsageError('SQLite has one connection, so nothing can use it outside a transaction while that is open.');
}

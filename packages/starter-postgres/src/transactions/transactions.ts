import { types } from 'node:util';
import { type Observation, Observations, type Operation } from '@vernal/autoconfigure';
import {
  type CurrentTransaction,
  planTransaction,
  type TransactionCallbackHost,
  TransactionCallbacks,
  TransactionManager,
  type TransactionOptions,
  TransactionRolledBackError,
  TransactionTimeoutError,
} from '@vernal/autoconfigure/data';
import { type ApplicationContext, type Logger, UsageError } from '@vernal/boot';
import { Client, type Pool, type PoolClient, type QueryConfig, type QueryResult, type QueryResultRow } from 'pg';
import { connectDirectly, watchCheckouts } from '../pool/checkouts.js';
import { type ClientBinding, TransactionClient } from './transaction-client.js';
import { modesOf } from './transaction-commands.js';
import { TransactionConnection } from './transaction-connection.js';
import { TransactionContext } from '../transaction-context.js';
import { Transaction } from './transaction.js';
import { createTransactionalPool } from './transactional-pool.js';

/** What runs in a transaction. `client` is its connection, for libraries that ask for one. */
export type TransactionWork<T> = (client: PoolClient) => T | PromiseLike<T>;

/** The caller's transaction, or the one that the caller left through `outside` while a test is running. */
type CallerState =
  { transaction: Transaction; suspended?: undefined } | { transaction?: undefined; suspended: Transaction };

/** Runs work in a transaction that follows its async calls, so that no connection has to be passed down. */
export class Transactions extends TransactionManager {
  readonly #pool: Pool;
  readonly #logger: Pick<Logger, 'warn' | 'error'>;
  readonly #operation: Operation;
  readonly #caller = new TransactionContext<CallerState>();
  /** The connections of transactions that began before the application began to stop. */
  readonly #connections = new Set<TransactionConnection>();
  /** The errors of the transactions whose outcome is unknown. */
  readonly #unansweredCommits = new WeakSet<object>();
  readonly #stopWatchingPool: () => void;
  #context: ApplicationContext | undefined;
  #transactionalPool: Pool | undefined;
  /** The transaction of {@link runAndRollBack}. */
  #testTransaction: Transaction | undefined;
  #isTestRunning = false;
  #hasWarned = false;

  readonly #callbackHost: TransactionCallbackHost = {
    outside: (work) => this.outside(work),
    onError: (error) =>
      this.#logger.error('A callback failed after its transaction had ended.', Object(error) as object),
    onLateCallback: (finished) => void this.#track(() => finished).catch(() => {}),
  };

  constructor(pool: Pool, logger: Pick<Logger, 'warn' | 'error'> = console, observations = Observations.NONE) {
    super();
    this.#operation = observations.operation(TransactionManager.OPERATION);
    this.#pool = pool;
    this.#logger = logger;
    this.#stopWatchingPool = watchCheckouts(pool, () => this.#onPlainCheckout());
  }

  get kind(): 'postgres' {
    return 'postgres';
  }

  get isActive(): boolean {
    return this.#transaction?.isOpen ?? false;
  }

  get current(): CurrentTransaction | undefined {
    return this.#transaction?.callbacks;
  }

  override get isRollbackOnly(): boolean {
    const transaction = this.#transaction;
    if (!transaction || transaction.outcome) return false;
    return transaction.isRollbackOnly || transaction.connection.abortReason !== undefined;
  }

  override mayHaveCommitted(error: unknown): boolean {
    return this.#unansweredCommits.has(error as object);
  }

  /** A `Pool` for query builders and ORMs. It uses the caller's transaction if there is one, else the real pool. */
  get pool(): Pool {
    return (this.#transactionalPool ??= createTransactionalPool(this.#pool, {
      clientOfCaller: () => this.#clientOfCaller(),
      query: (args) => this.#query(args),
    }));
  }

  /** The driver's `query`: in the caller's transaction if there is one, else on the pool. */
  async query<R extends QueryResultRow = Record<string, unknown>>(
    query: string | QueryConfig<unknown[]>,
    values?: unknown[],
  ): Promise<QueryResult<R>> {
    return this.#query([query, values]) as Promise<QueryResult<R>>;
  }

  /** Commits and gives the work's result if it returns; rolls back and passes its error on if it throws. */
  async run<T>(work: TransactionWork<T>, options: TransactionOptions = {}): Promise<T> {
    const outer = this.#transaction;
    const isIndependent = ['requires-new', 'not-supported', 'never'].includes(options.propagation ?? '');
    const { action, timeout } = planTransaction(options, isIndependent ? this.isActive : outer !== undefined);
    if (action === 'none') return this.outside(async () => work(this.#clientWithoutTransaction()));
    if (action === 'begin')
      return this.#track(() => this.#observe((it) => this.#runInNewTransaction(work, options, timeout, it)));

    const transaction = outer!;
    transaction.assertOpen();
    if (options.isolation && options.isolation !== transaction.isolation) {
      throw new UsageError(
        `Work that asks for ${options.isolation} isolation cannot join a transaction that did not ask for it. ` +
          "Ask in the outer run() too, or use { propagation: 'requires-new' }.",
      );
    }
    return withTimeout(transaction, timeout, () =>
      action === 'join'
        ? transaction.join(() => this.#call(work, transaction))
        : this.#runInSavepoint(work, transaction),
    );
  }

  /** Runs work as if there were no transaction. Use it for what is meant to outlive one. */
  outside<T>(work: () => T): T {
    const state = this.#caller.value;
    const suspended = this.#testTransaction && (state?.transaction ?? state?.suspended);
    return this.#caller.run(suspended && { suspended }, () => startIfLazy(work()));
  }

  async runAndRollBack<T>(work: () => T | PromiseLike<T>): Promise<T> {
    if (this.#isTestRunning)
      throw new UsageError('Only one rolled-back test at a time can use an application context.');
    this.#isTestRunning = true;
    try {
      const transaction = await this.#begin({});
      this.#testTransaction = transaction;
      try {
        return await this.#caller.run(undefined, async () => work());
      } finally {
        await transaction.rollBack();
        this.#testTransaction = undefined;
        this.#release(transaction.connection);
      }
    } finally {
      this.#isTestRunning = false;
    }
  }

  /** Makes the context wait for open transactions when it closes. The container calls it. */
  setApplicationContext(context: ApplicationContext): void {
    this.#context = context;
  }

  /** Rolls back the transactions that the closing context has stopped waiting for. */
  [Symbol.dispose](): void {
    this.#stopWatchingPool();
    if (!this.#context) return;
    for (const connection of this.#connections) connection.abort(new TransactionRolledBackError('context-closed'));
  }

  get #transaction(): Transaction | undefined {
    return this.#caller.value?.transaction;
  }

  /** While a test is running, the transaction or savepoint that takes the place of the pool for this caller. */
  get #testHost(): Transaction | undefined {
    const test = this.#testTransaction;
    if (!test) return undefined;
    const state = this.#caller.value;
    const nearest = state?.transaction ?? state?.suspended;
    return nearest?.isOpen && nearest.isWithin(test) ? nearest : test;
  }

  #track<T>(work: () => Promise<T>): Promise<T> {
    const context = this.#context;
    return context && context.state !== 'closed' ? context.track('A PostgreSQL transaction', work) : work();
  }

  #observe<T>(work: (observation: Observation) => Promise<T>): Promise<T> {
    const labels = { system: 'postgresql', outcome: 'not-begun' };
    return this.#operation.observe(
      { spanName: 'transaction', labels, attributes: { 'db.system.name': 'postgresql' } },
      work,
    );
  }

  async #runInNewTransaction<T>(
    work: TransactionWork<T>,
    options: TransactionOptions,
    timeout: number,
    observation: Observation,
  ): Promise<T> {
    const testHost = this.#testHost;
    const transaction = await (testHost ? this.#beginInTest(testHost, options) : this.#begin(options, timeout));
    try {
      return await withTimeout(transaction, timeout, async () => {
        const result = await this.#call(work, transaction);
        for (const callback of transaction.callbacks.takeBeforeCommit()) {
          if (!transaction.isRollbackOnly) await this.#call(() => callback(), transaction);
        }
        await transaction.commit();
        return result;
      });
    } catch (error) {
      observation.fail(error);
      if (transaction.outcome === 'unknown') this.#unansweredCommits.add(Object(error) as object);
      throw error;
    } finally {
      await transaction.rollBack();
      if (!testHost) this.#release(transaction.connection);
      // The callbacks are no part of the transaction's time.
      observation.labels.outcome = transaction.outcome!;
      observation.stop();
      await transaction.callbacks.complete(transaction.outcome!);
    }
  }

  async #runInSavepoint<T>(work: TransactionWork<T>, outer: Transaction): Promise<T> {
    const callbacks = new TransactionCallbacks(this.#callbackHost, outer.callbacks);
    const savepoint = await outer.beginSavepoint({ callbacks, isolation: outer.isolation });
    try {
      const result = await this.#call(work, savepoint);
      await savepoint.commit();
      return result;
    } catch (error) {
      void callbacks.complete('rolled-back');
      await savepoint.rollBack();
      throw error;
    }
  }

  async #begin(options: TransactionOptions, timeout = 0): Promise<Transaction> {
    const connection = new TransactionConnection(await this.#connect());
    if (!this.#context?.closingSignal.aborted) this.#connections.add(connection);
    const callbacks = new TransactionCallbacks(this.#callbackHost);
    const transaction = new Transaction(connection, { callbacks, isolation: options.isolation });
    try {
      await withTimeout(transaction, timeout, () => connection.query(`BEGIN ${modesOf(options)}`.trimEnd()));
      return transaction;
    } catch (error) {
      connection.abort(error as Error);
      this.#release(connection);
      throw error;
    }
  }

  async #connect(): Promise<PoolClient> {
    try {
      return await connectDirectly(this.#pool);
    } catch (error) {
      if (this.isActive && (error as Error).message === 'timeout exceeded when trying to connect') {
        this.#logger.warn(
          "A transaction with { propagation: 'requires-new' } got no connection, while the one around it holds another. " +
            'If such callers fill the pool, they wait for each other. Limit them, or raise hikari.maximum-pool-size.',
        );
      }
      throw error;
    }
  }

  async #beginInTest(host: Transaction, { isolation, readOnly }: TransactionOptions): Promise<Transaction> {
    const savepoint = await host.beginSavepoint({ callbacks: new TransactionCallbacks(this.#callbackHost), isolation });
    // If this fails, the savepoint cannot commit, which reports it.
    if (readOnly) savepoint.query(['SET TRANSACTION READ ONLY']).catch(() => {});
    return savepoint;
  }

  #release(connection: TransactionConnection): void {
    this.#connections.delete(connection);
    connection.release();
  }

  /** The result is awaited inside the transaction's async context, because a lazy query runs only when it is awaited. */
  #call<T>(work: TransactionWork<T>, transaction: Transaction): Promise<T> {
    const client = this.#clientOf(transaction).asPoolClient(refuseRelease);
    return transaction.connection.unlessAborted(this.#caller.run({ transaction }, async () => await work(client)));
  }

  #clientOf(transaction: Transaction, mode?: Pick<ClientBinding, 'isAutoCommit' | 'isForOneQuery'>): TransactionClient {
    const isInTest = this.#testTransaction !== undefined;
    return new TransactionClient({ transaction, callerTransaction: () => this.#transaction, isInTest, ...mode });
  }

  #clientOfCaller(): TransactionClient | undefined {
    const transaction = this.#transaction;
    transaction?.assertOpen();
    if (transaction) return this.#clientOf(transaction);
    const testHost = this.#testHost;
    return testHost && this.#clientOf(testHost, { isAutoCommit: true });
  }

  #query(args: unknown[]): unknown {
    const transaction = this.#transaction;
    if (!transaction) return (this.#pool.query as (...args: unknown[]) => unknown).apply(this.#pool, args);
    return this.#clientOf(transaction, { isForOneQuery: true }).query(args);
  }

  /** Work that runs with no transaction has no connection of its own, so each of its queries goes to the pool. */
  #clientWithoutTransaction(): PoolClient {
    const query = (...args: unknown[]): unknown => this.outside(() => this.#query(args));
    return Object.assign(new Client(this.#pool.options), { query, release: refuseRelease });
  }

  #onPlainCheckout(): PoolClient | undefined {
    if (this.isActive && !this.#hasWarned) {
      this.#hasWarned = true;
      const caller = new Error('The Pool was used here');
      this.#logger.warn(
        'The Pool was used inside a transaction, and what runs on it is not part of that transaction. Use ' +
          'transactions.pool to join it, or transactions.outside() if this is intended.',
        caller,
      );
    }
    const testHost = this.#testHost;
    const client = testHost && this.#clientOf(testHost, { isAutoCommit: true });
    return client?.asPoolClient(() => client.release());
  }
}

/** Aborts the whole transaction if the work takes longer than `timeout`. */
async function withTimeout<T>(transaction: Transaction, timeout: number, work: () => Promise<T>): Promise<T> {
  if (timeout === 0) return work();
  const abort = (): void => {
    const outcome = transaction.outcome === 'unknown' ? 'unknown' : 'rolled-back';
    transaction.connection.abort(new TransactionTimeoutError(timeout, outcome));
  };
  const timer = setTimeout(abort, timeout);
  return work().finally(() => clearTimeout(timer));
}

function refuseRelease(): never {
  throw new UsageError("A transaction's client is released when transactions.run() ends. Do not release it.");
}

/** A query builder runs its query when it is awaited, which would be back inside the caller's transaction. */
function startIfLazy<T>(result: T): T {
  const isLazy = typeof (result as PromiseLike<unknown> | null)?.then === 'function' && !types.isPromise(result);
  return isLazy ? (Promise.resolve(result) as T) : result;
}

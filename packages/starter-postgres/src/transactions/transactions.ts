import { AsyncLocalStorage } from 'node:async_hooks';
import { UsageError } from '@vernal/boot';
import type { Pool, QueryConfig, QueryResult, QueryResultRow } from 'pg';
import { TransactionRolledBackError } from '@vernal/autoconfigure/data';
import { beginStatement, checkOptions, type TransactionOptions } from './options.js';
import { Transaction, type TransactionWork } from './transaction.js';

const IN_FAILED_TRANSACTION = '25P02';

/** Runs work in a transaction that follows its async calls, so that no connection has to be passed down. */
export class Transactions {
  readonly #pool: Pool;
  readonly #current = new AsyncLocalStorage<Transaction | undefined>();

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  /** Whether the caller is inside a transaction that has not ended. */
  get isActive(): boolean {
    return this.#current.getStore()?.isOpen ?? false;
  }

  /** The driver's `query`: in the caller's transaction if there is one, else on the pool. */
  async query<R extends QueryResultRow = Record<string, unknown>>(
    query: string | QueryConfig<unknown[]>,
    values?: unknown[],
  ): Promise<QueryResult<R>> {
    const transaction = this.#current.getStore();
    if (!transaction) return this.#pool.query<R, unknown[]>(query, values);
    return transaction.inTurn(() =>
      transaction.connection.query<R, unknown[]>(query, values).catch((error: unknown) => {
        transaction.failedStatement ??= error;
        throw error;
      }),
    );
  }

  /** Commits and gives the work's result if it returns; rolls back and passes its error on if it throws. */
  async run<T>(work: TransactionWork<T>, options: TransactionOptions = {}): Promise<T> {
    checkOptions(options);
    const { propagation, isolation } = options;
    const outer = this.#current.getStore();
    if (!outer || propagation === 'requires-new') return this.#begin(work, options);

    outer.assertOpen();
    if (isolation && isolation !== outer.isolation) {
      throw new UsageError(
        `Work that asks for ${isolation} isolation cannot join a transaction that did not ask for it. ` +
          "Ask in the outer run() too, or use { propagation: 'requires-new' }.",
      );
    }
    return propagation === 'nested' ? outer.inTurn(() => this.#nest(work, outer)) : outer.join(work);
  }

  /** Runs work as if there were no transaction. Use it for what is meant to outlive one. */
  outside<T>(work: () => T): T {
    return this.#current.run(undefined, work);
  }

  /** Node keeps an `AsyncLocalStorage`, and pays for it on every promise, until it is disabled. */
  [Symbol.dispose](): void {
    this.#current.disable();
  }

  async #begin<T>(work: TransactionWork<T>, options: TransactionOptions): Promise<T> {
    // Outside, or a new socket would hold on to the caller's transaction for as long as it lives.
    const connection = await this.outside(() => this.#pool.connect());
    let isBroken = false;
    const discard = (): void => void (isBroken = true);
    connection.on('error', discard);
    try {
      await connection.query(beginStatement(options));
      const transaction = new Transaction(connection, options.isolation);
      const result = await this.#perform(transaction, work);
      // After a failed statement PostgreSQL answers COMMIT by rolling back, and calls that a success.
      const { command } = await connection.query('COMMIT');
      if (command !== 'COMMIT') throw new TransactionRolledBackError('failed-statement', transaction.failedStatement);
      return result;
    } catch (error) {
      await connection.query('ROLLBACK').catch(discard);
      throw error;
    } finally {
      connection.release(isBroken);
      connection.off('error', discard);
    }
  }

  /** Savepoints take turns and nest strictly, so one name serves for all: it means the latest. */
  async #nest<T>(work: TransactionWork<T>, outer: Transaction): Promise<T> {
    const { connection } = outer;
    await connection.query('SAVEPOINT vernal');
    const savepoint = new Transaction(connection, outer.isolation);
    try {
      const result = await this.#perform(savepoint, work);
      await connection.query('RELEASE SAVEPOINT vernal').catch((error: Error & { code?: string }) => {
        const isAborted = error.code === IN_FAILED_TRANSACTION;
        throw isAborted ? new TransactionRolledBackError('failed-statement', savepoint.failedStatement) : error;
      });
      return result;
    } catch (error) {
      await connection.query('ROLLBACK TO SAVEPOINT vernal; RELEASE SAVEPOINT vernal').catch((cause: unknown) => {
        // What the savepoint wrote is still there, so the outer transaction must not commit.
        outer.doom('failed-statement', cause);
      });
      throw error;
    }
  }

  #perform<T>(transaction: Transaction, work: TransactionWork<T>): Promise<T> {
    return this.#current.run(transaction, () => transaction.perform(work));
  }
}

import type { OperationType } from '../observation/observation-handler.js';
import type { DatabaseKind } from './sql-database.js';
import type { TransactionOptions } from './transaction-options.js';

/** How a transaction ended. It is `unknown` if the connection was lost while the server was being asked to commit. */
export type TransactionOutcome = 'committed' | 'rolled-back' | 'unknown';

/** A transaction, or a savepoint in one, as code that runs in it sees it. Each is one object for its whole life. */
export interface CurrentTransaction {
  /** The transaction itself if this is a savepoint, else this object. Use it as the key of per-transaction state. */
  readonly root: CurrentTransaction;
  /** Undefined until the whole transaction has ended, or this savepoint has been rolled back. */
  readonly outcome: TransactionOutcome | undefined;
  /** Runs a callback inside the transaction, after its work. If the callback throws, the transaction rolls back. */
  beforeCommit(callback: () => unknown): void;
  /**
   * Runs a callback outside any transaction once the whole transaction has ended, or at once if it already has. In a
   * savepoint that was rolled back, the outcome is `rolled-back`. Callbacks are awaited one by one, lowest `order`
   * first. An error is logged, and changes neither the outcome nor what `run` returns.
   */
  afterCompletion(callback: (outcome: TransactionOutcome) => unknown, order?: number): void;
}

/** The transactions of one database, whichever driver it has. Inject `all(TransactionManager)`: there may be none or two. */
export abstract class TransactionManager {
  /** What a manager reports its transactions as. The `outcome` is a `TransactionOutcome`, or `not-begun`. */
  protected static readonly OPERATION: OperationType = {
    name: 'db.transactions',
    description: 'The time from asking for a transaction to its commit or rollback.',
    labelNames: ['system', 'outcome'],
  };

  /** The kind of database. It is a getter, so that annotations can be checked before any bean is built. */
  abstract get kind(): DatabaseKind;

  /** Whether the caller is inside a transaction that has not ended. */
  abstract get isActive(): boolean;

  /** The transaction that the caller's work began in, even if it has ended since. */
  abstract get current(): CurrentTransaction | undefined;

  /** Whether the caller is in a transaction that can no longer commit, because something in it has failed. */
  get isRollbackOnly(): boolean {
    return false;
  }

  /** Whether `run` threw this error after it had asked the server to commit, and got no answer. */
  mayHaveCommitted(_error: unknown): boolean {
    return false;
  }

  /** Commits if the work returns, and rolls back if it throws. PostgreSQL gives a promise; SQLite takes sync work only. */
  abstract run<T>(work: () => T, options?: TransactionOptions): unknown;

  /** Runs work as if the caller were in no transaction. */
  abstract outside<T>(work: () => T): T;

  /**
   * For tests. Everything that the application does with the database while the work runs, from any caller, is rolled
   * back at the end. The application's own transactions become savepoints, and their callbacks run as usual.
   */
  abstract runAndRollBack<T>(work: () => T | PromiseLike<T>): Promise<T>;
}

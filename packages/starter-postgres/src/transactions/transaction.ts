import { UsageError } from '@vernal/boot';
import type { PoolClient } from 'pg';
import { TransactionEndedError, TransactionRolledBackError } from '@vernal/autoconfigure/data';
import type { TransactionOptions } from './options.js';

/** What runs in a transaction. `client` is its connection, for libraries that ask for one. */
export type TransactionWork<T> = (client: PoolClient) => T | Promise<T>;

/** One transaction, or one savepoint in it, from its beginning until its work has returned. */
export class Transaction {
  /** The connection as work sees it. It goes back to the pool afterwards, so it must not be usable by then. */
  readonly client: PoolClient;
  /** The first statement that failed, which PostgreSQL does not name again when it refuses to commit. */
  failedStatement: unknown;
  #isOpen = true;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #participants = 0;
  #doom: TransactionRolledBackError | undefined;

  constructor(
    readonly connection: PoolClient,
    readonly isolation: TransactionOptions['isolation'],
  ) {
    const query = (...args: unknown[]): unknown => {
      this.assertOpen();
      return Reflect.apply(connection.query.bind(connection), undefined, args);
    };
    const release = (): never => {
      throw new UsageError("A transaction's client is released when transactions.run() ends. Do not release it.");
    };
    this.client = new Proxy(connection, {
      get: (target, name): unknown =>
        name === 'query' ? query : name === 'release' ? release : Reflect.get(target, name),
    });
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  assertOpen(): void {
    if (!this.#isOpen) throw new TransactionEndedError();
  }

  /**
   * Runs a step once those before it have finished. A connection does one thing at a time, and a statement that slipped
   * into a sibling's savepoint would be rolled back with it.
   */
  inTurn<T>(step: () => Promise<T>): Promise<T> {
    this.assertOpen();
    const result = this.#lastTurn.then(step);
    this.#lastTurn = result.catch(() => {});
    return result;
  }

  /** Rules out a commit. The first reason is the one reported. */
  doom(reason: TransactionRolledBackError['reason'], cause?: unknown): void {
    this.#doom ??= new TransactionRolledBackError(reason, cause);
  }

  /** Runs work that stands or falls with this transaction. */
  async join<T>(work: TransactionWork<T>): Promise<T> {
    this.#participants++;
    try {
      return await work(this.client);
    } catch (cause) {
      this.doom('failed-participant', cause);
      throw cause;
    } finally {
      this.#participants--;
    }
  }

  /** Runs the transaction's own work, then lets no more in. Resolves only if all that was let in may be committed. */
  async perform<T>(work: TransactionWork<T>): Promise<T> {
    let result: T;
    try {
      result = await work(this.client);
      if (this.#participants > 0) this.doom('unfinished-participant');
    } finally {
      this.#isOpen = false;
      await this.#lastTurn;
    }
    if (this.#doom) throw this.#doom;
    return result;
  }
}

import { AsyncResource } from 'node:async_hooks';
import { UsageError } from '@vernal/boot';
import type { PoolClient, QueryResult } from 'pg';
import { commandOf, type TransactionCommand } from './transaction-commands.js';
import type { Cursor } from './transaction-connection.js';
import type { Transaction } from './transaction.js';

/** Where a {@link TransactionClient} runs its statements. */
export interface ClientBinding {
  readonly transaction: Transaction;
  /** The transaction or savepoint that the caller of `query` is in. */
  readonly callerTransaction: () => Transaction | undefined;
  /** Whether a test is running, whose transaction has an isolation level that cannot change. */
  readonly isInTest: boolean;
  /** In a test, a statement outside the application's transactions gets a savepoint, so that it fails alone. */
  readonly isAutoCommit?: boolean;
  /** The client of one `transactions.query` call cannot take a `BEGIN`, because no `COMMIT` could follow on it. */
  readonly isForOneQuery?: boolean;
}

/**
 * A transaction's connection as the work or a library uses it. Statements go through the transaction's queue, and a
 * `BEGIN`, `COMMIT` or `ROLLBACK` acts on a savepoint, so it cannot end the transaction around it.
 */
export class TransactionClient {
  readonly #binding: ClientBinding;
  /** The savepoint of a `BEGIN` that has not been ended. */
  #savepoint: Transaction | undefined;
  /** Resolves when the last `BEGIN`, `COMMIT` or `ROLLBACK` has finished. Statements made meanwhile wait for it. */
  #pendingCommand: Promise<unknown> | undefined;
  /** Libraries send a `ROLLBACK` after a `BEGIN` or `COMMIT` that failed, when nothing is left to undo. */
  #expectsRollback = false;

  constructor(binding: ClientBinding) {
    this.#binding = binding;
  }

  /** The driver's client with `query` and `release` replaced. */
  asPoolClient(release: () => void): PoolClient {
    const query = (...args: unknown[]): unknown => this.query(args);
    return new Proxy(this.#binding.transaction.connection.client, {
      get(target, name): unknown {
        if (name === 'query') return query;
        return name === 'release' ? release : Reflect.get(target, name);
      },
    });
  }

  /** The driver's `query` in all its forms: with a promise, a callback or a cursor. */
  query(args: unknown[]): unknown {
    const [query] = args;
    if (typeof (query as Partial<Cursor> | null)?.submit === 'function') {
      return this.#submit(query as Cursor, args.slice(1));
    }
    return withCallback(args, (rest) => this.#query(rest));
  }

  /** Rolls back a `BEGIN` that was not ended, as closing a connection would. */
  release(): void {
    if (this.#savepoint || this.#pendingCommand) void this.#runCommand(async () => this.#takeSavepoint()?.rollBack());
  }

  async #query(args: unknown[]): Promise<QueryResult> {
    const command = commandOf(args[0]);
    switch (command?.kind) {
      case 'begin':
        return this.#runCommand(() => this.#begin(command.modes)).then(() => emptyResult('BEGIN'));
      case 'commit':
        return this.#runCommand(() => this.#commit()).then(() => emptyResult('COMMIT'));
      case 'rollback':
        return this.#runCommand(() => this.#rollBack()).then(() => emptyResult('ROLLBACK'));
      case 'unsupported':
        throw this.#refuse();
      default:
        if (command?.kind === 'set-isolation' && this.#binding.isInTest) return emptyResult('SET');
        return this.#runStatement((transaction) => transaction.query(args, command));
    }
  }

  #submit(cursor: Cursor, args: unknown[]): Cursor {
    this.#target().assertOpen();
    if (endsTransaction(commandOf(cursor))) throw this.#refuse();
    const caller = new AsyncResource('VernalCursor');
    let isSubmitted = false;
    this.#runStatement((transaction) => {
      transaction.assertOpen();
      isSubmitted = true;
      return transaction.submit(cursor, args, caller);
    }).catch((error: unknown) => {
      // A cursor that was submitted has been given its error by the driver.
      if (!isSubmitted) cursor.handleError?.(error, this.#binding.transaction.connection.client.connection);
    });
    return cursor;
  }

  /** A savepoint holds the connection until it ends, so code inside one must not wait in the queue around it. */
  #target(): Transaction {
    const own = this.#savepoint ?? this.#binding.transaction;
    const caller = this.#binding.callerTransaction();
    return caller?.isOpen && caller.isWithin(own) ? caller : own;
  }

  async #runStatement<T>(send: (transaction: Transaction) => Promise<T>): Promise<T> {
    if (this.#pendingCommand) await this.#pendingCommand;
    const target = this.#target();
    if (!this.#binding.isAutoCommit || target !== this.#binding.transaction) return send(target);
    const savepoint = await target.beginSavepoint(target);
    try {
      const result = await send(savepoint);
      await savepoint.commit();
      return result;
    } finally {
      await savepoint.rollBack();
    }
  }

  #runCommand(command: () => Promise<void>): Promise<void> {
    const result = this.#pendingCommand ? this.#pendingCommand.then(command) : command();
    const clear = (): void => {
      if (this.#pendingCommand === pending) this.#pendingCommand = undefined;
    };
    const pending = result.then(clear, clear);
    this.#pendingCommand = pending;
    return result;
  }

  async #begin(modes: string): Promise<void> {
    if (this.#binding.isForOneQuery) throw this.#refuse();
    if (this.#savepoint) {
      throw new UsageError(
        "BEGIN was sent twice on one client of a transaction. Give the library transactions.pool in place of run()'s client.",
      );
    }
    this.#expectsRollback = true;
    const parent = this.#target();
    const { callbacks, isolation } = parent;
    const savepoint = await parent.beginSavepoint({ callbacks, isolation, isLibrarySavepoint: true });
    const allowed = this.#binding.isInTest ? (/read only/.exec(modes)?.[0] ?? '') : modes;
    try {
      // The server refuses an isolation level that differs from the transaction's.
      if (allowed) await savepoint.query([`SET TRANSACTION ${allowed}`]);
    } catch (error) {
      await savepoint.rollBack();
      throw error;
    }
    this.#savepoint = savepoint;
    this.#expectsRollback = false;
  }

  async #commit(): Promise<void> {
    const savepoint = this.#takeSavepoint();
    if (!savepoint && this.#binding.isAutoCommit) return;
    if (!savepoint) throw this.#refuse();
    try {
      await savepoint.commit();
    } catch (error) {
      this.#expectsRollback = true;
      await savepoint.rollBack();
      throw error;
    }
  }

  async #rollBack(): Promise<void> {
    const savepoint = this.#takeSavepoint();
    if (savepoint) return savepoint.rollBack();
    if (!this.#expectsRollback && !this.#binding.isAutoCommit) throw this.#refuse();
    this.#expectsRollback = false;
  }

  #takeSavepoint(): Transaction | undefined {
    const savepoint = this.#savepoint;
    this.#savepoint = undefined;
    return savepoint;
  }

  #refuse(): UsageError {
    const error = new UsageError(
      'This SQL would begin or end a transaction inside transactions.run(). Return from the work to commit, or throw ' +
        "to roll back. To nest a transaction, use { propagation: 'nested' }.",
    );
    this.#target().setRollbackOnly('failed-statement', error);
    return error;
  }
}

/** Calls a promise form of `query`, and gives the result to the callback among the arguments if there is one. */
function withCallback(args: unknown[], query: (args: unknown[]) => Promise<unknown>): unknown {
  const position = args.findIndex((arg, index) => index > 0 && typeof arg === 'function');
  const { callback: inConfig, ...config } = typeof args[0] === 'object' ? { callback: undefined, ...args[0] } : {};
  const callback = (position > 0 ? args[position] : inConfig) as ((...result: unknown[]) => void) | undefined;
  if (!callback) return query(args);
  const rest = position > 0 ? args.slice(0, position) : [config, ...args.slice(1)];
  // On the next tick, so that an error that the callback throws is an uncaught exception, as it is with the driver.
  query(rest).then(
    (result) => process.nextTick(callback, null, result),
    (error: unknown) => process.nextTick(callback, error),
  );
  return undefined;
}

function endsTransaction(command: TransactionCommand | undefined): boolean {
  return ['begin', 'commit', 'rollback', 'unsupported'].includes(command?.kind ?? '');
}

function emptyResult(command: string): QueryResult {
  return { command, rowCount: null, oid: 0, rows: [], fields: [] };
}

import type { AsyncResource } from 'node:async_hooks';
import type { PoolClient, QueryResult, Submittable } from 'pg';
import { cancelStatement } from '../pool/cancel-statement.js';
import { outsideAllTransactions } from '../transaction-context.js';

/** The methods through which the driver passes the server's messages to a cursor, a stream or a `COPY`. */
const MESSAGE_HANDLERS = [
  'handleRowDescription',
  'handleDataRow',
  'handlePortalSuspended',
  'handleEmptyQuery',
  'handleCommandComplete',
  'handleCopyInResponse',
  'handleCopyData',
  'handleReadyForQuery',
  'handleError',
] as const;

type Handlers = Partial<Record<(typeof MESSAGE_HANDLERS)[number], (...args: unknown[]) => unknown>>;

/** A query object that talks to the server by itself, such as `pg-cursor`, `pg-query-stream` or `pg-copy-streams`. */
export interface Cursor extends Submittable, Handlers {
  close?(callback: () => void): unknown;
  destroy?(): unknown;
}

/** The connection that a transaction and its savepoints share, from checkout to release. */
export class TransactionConnection {
  /** The error that {@link abort} was given. */
  abortReason: Error | undefined;
  readonly #aborted: Promise<never>;
  #rejectAborted!: (reason: Error) => void;
  #isBroken = false;
  #isReleased = false;
  #runningStatements = 0;
  #messageCount = 0;
  #cursor: Cursor | undefined;
  /** Why the connection was lost. The driver would only tell a later statement that it is not queryable. */
  #lostBy: Error | undefined;
  readonly #onError = (error: Error): void => {
    this.#isBroken = true;
    this.#lostBy ??= error;
  };

  constructor(readonly client: PoolClient) {
    client.on('error', this.#onError);
    this.#aborted = new Promise((_, reject) => (this.#rejectAborted = reject));
    this.#aborted.catch(() => {});
  }

  /** Whether a statement can still reach the server. */
  get isUsable(): boolean {
    return !this.#isBroken && !this.#isReleased;
  }

  get hasOpenCursor(): boolean {
    return this.#cursor !== undefined;
  }

  /** Returns a function that tells whether the connection has been unused since this call. */
  watchIdleness(): () => boolean {
    const count = this.#messageCount;
    return () => this.#runningStatements === 0 && this.#messageCount === count;
  }

  /** The driver's `query`, in its promise form. */
  async query(...args: unknown[]): Promise<QueryResult> {
    if (this.abortReason) throw this.abortReason;
    if (this.#lostBy) throw this.#lostBy;
    this.#runningStatements++;
    try {
      return await this.#send<Promise<QueryResult>>(args);
    } catch (error) {
      throw this.abortReason ?? error;
    } finally {
      this.#runningStatements--;
      this.#messageCount++;
    }
  }

  /** Submits a cursor, and settles when it has given the connection back. Its callbacks run in the async context `caller`. */
  submit(cursor: Cursor, args: unknown[], caller: AsyncResource): Promise<void> {
    return new Promise((resolve, reject) => {
      for (const name of MESSAGE_HANDLERS) {
        const handle = cursor[name];
        if (!handle) continue;
        cursor[name] = (...message) => {
          this.#messageCount++;
          const isLast = name === 'handleReadyForQuery' || name === 'handleError';
          if (isLast && this.#cursor === cursor) this.#cursor = undefined;
          if (name === 'handleError') reject(message[0]);
          try {
            return caller.runInAsyncScope(handle, cursor, ...message);
          } finally {
            if (isLast) resolve();
          }
        };
      }
      this.#cursor = cursor;
      if (this.abortReason) cursor.handleError?.(this.abortReason, this.client.connection);
      else this.#send([cursor, ...args]);
    });
  }

  /** Asks an open cursor to give the connection back. */
  closeCursor(): void {
    if (this.#cursor?.close) this.#cursor.close(() => {});
    else this.#cursor?.destroy?.();
  }

  /** Settles as the promise does, or rejects as soon as the connection is aborted. */
  unlessAborted<T>(promise: Promise<T>): Promise<T> {
    return Promise.race([promise, this.#aborted]);
  }

  /** Closes the connection, which makes the server roll back whatever it has not committed. */
  abort(reason: Error): void {
    if (this.#isReleased) return;
    this.abortReason = reason;
    this.#isBroken = true;
    this.#rejectAborted(reason);
    // The server does not notice a closed connection while a statement runs, and would keep the transaction's locks.
    if (this.#runningStatements > 0 || this.#cursor) cancelStatement(this.client);
    this.release();
  }

  /** Gives the connection back to the pool, which closes it if it is broken. */
  release(): void {
    if (this.#isReleased) return;
    this.#isReleased = true;
    // The pool may open a connection now for another caller, and its socket must not inherit this async context.
    outsideAllTransactions(() => this.client.release(this.#isBroken));
    if (!this.#isBroken) this.client.off('error', this.#onError);
  }

  #send<R>(args: unknown[]): R {
    return (this.client.query as (...args: unknown[]) => R).apply(this.client, args);
  }
}

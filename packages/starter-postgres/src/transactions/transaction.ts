import { AsyncResource } from 'node:async_hooks';
import {
  type TransactionCallbacks,
  TransactionEndedError,
  type TransactionOptions,
  type TransactionOutcome,
  TransactionRolledBackError,
} from '@vernal/autoconfigure/data';
import type { QueryResult } from 'pg';
import type { TransactionCommand } from './transaction-commands.js';
import type { Cursor, TransactionConnection } from './transaction-connection.js';

/** How long a rollback may take, and how long a commit waits for a cursor or a library's savepoint that nobody uses. */
const END_TIMEOUT = 5000;
/** How long a library's savepoint may be unused before the statements that wait for it run inside it. */
const SHARE_AFTER = 100;

/** Something that needs the connection to itself. `host` is the transaction or savepoint in which it gets to run. */
type Step = (host: Transaction) => Promise<void>;

interface TransactionInit {
  readonly callbacks: TransactionCallbacks;
  readonly isolation: TransactionOptions['isolation'];
  /** Marks a savepoint that replaces a library's own `BEGIN`. */
  readonly isLibrarySavepoint?: boolean;
}

/**
 * One transaction, or one savepoint in it. Its statements and savepoints run one at a time from a queue, because a
 * statement that ran while a sibling's savepoint was open would be rolled back with that savepoint.
 */
export class Transaction {
  readonly callbacks: TransactionCallbacks;
  readonly isolation: TransactionOptions['isolation'];
  /** Undefined until it has ended. For a savepoint, `committed` means released. */
  outcome: TransactionOutcome | undefined;

  readonly #parent: Transaction | undefined;
  readonly #isLibrarySavepoint: boolean;
  readonly #callbacksAtBegin: number;
  readonly #queue: Step[] = [];
  #isOpen = true;
  #isRunningStep = false;
  #onQueueEmpty: (() => void) | undefined;
  #onEnd: (() => void) | undefined;
  #savepoint: Transaction | undefined;
  #shareTimer: NodeJS.Timeout | undefined;
  /** Whether this is a library's savepoint in which its parent's statements have run. */
  #isShared = false;
  #participants = 0;
  /** The first failed statement that no `ROLLBACK TO SAVEPOINT` of the work's own has undone. */
  #failedStatement: { readonly cause: unknown } | undefined;
  #rollbackOnly: TransactionRolledBackError | undefined;

  constructor(
    readonly connection: TransactionConnection,
    { callbacks, isolation, isLibrarySavepoint = false }: TransactionInit,
    parent?: Transaction,
  ) {
    this.callbacks = callbacks;
    this.isolation = isolation;
    this.#isLibrarySavepoint = isLibrarySavepoint;
    this.#callbacksAtBegin = callbacks.size;
    this.#parent = parent;
  }

  /** Whether it accepts statements. */
  get isOpen(): boolean {
    return this.#isOpen && !this.connection.abortReason;
  }

  /** Whether something in it has failed, so that it cannot commit. */
  get isRollbackOnly(): boolean {
    return this.#rollbackOnly !== undefined || this.#failedStatement !== undefined;
  }

  assertOpen(): void {
    if (!this.isOpen) throw new TransactionEndedError(this.connection.abortReason);
  }

  /** Whether this is `other`, or a savepoint at any depth in it. */
  isWithin(other: Transaction): boolean {
    return this === other || (this.#parent?.isWithin(other) ?? false);
  }

  /** Rules out a commit. The first reason is the one reported. */
  setRollbackOnly(reason: TransactionRolledBackError['reason'], cause?: unknown): void {
    this.#rollbackOnly ??= new TransactionRolledBackError(reason, cause);
  }

  /** Runs work whose failure rolls this transaction back, even if the caller catches the error. */
  async join<T>(work: () => T | Promise<T>): Promise<T> {
    this.#participants++;
    try {
      return await work();
    } catch (cause) {
      this.setRollbackOnly('failed-participant', cause);
      throw cause;
    } finally {
      this.#participants--;
    }
  }

  /** Runs a statement when its turn comes. `args` are those of the driver's `query`, with no callback. */
  query(args: unknown[], command?: TransactionCommand): Promise<QueryResult> {
    // The queue is served in the async context of an earlier statement, whose span is not this one's parent.
    const caller = new AsyncResource('VernalQuery');
    return this.#enqueueStatement(async () => {
      const result = await caller.runInAsyncScope(() => this.connection.query(...args));
      if (command?.kind === 'rollback-to-savepoint') this.#failedStatement = undefined;
      // A rollback to this savepoint would not undo a failure that came before it.
      if (command?.kind === 'savepoint') this.#makeFailurePermanent();
      return result;
    });
  }

  /** Submits a cursor when its turn comes. Later statements wait until it is read to its end or closed. */
  submit(cursor: Cursor, args: unknown[], caller = new AsyncResource('VernalCursor')): Promise<void> {
    return this.#enqueueStatement(() => caller.runInAsyncScope(() => this.connection.submit(cursor, args, caller)));
  }

  /** Sets a savepoint when its turn comes. Later statements wait until the caller commits it or rolls it back. */
  beginSavepoint(init: TransactionInit): Promise<Transaction> {
    return new Promise((resolve, reject) => {
      this.#enqueue(async (host) => {
        try {
          // Savepoints nest strictly, so they can share one name: it means the latest.
          await this.connection.query('SAVEPOINT vernal');
        } catch (cause) {
          this.#failedStatement ??= { cause };
          return reject(cause);
        }
        const savepoint = new Transaction(this.connection, init, host);
        const ended = new Promise<void>((onEnd) => (savepoint.#onEnd = onEnd));
        host.#savepoint = savepoint;
        host.#runNextStep();
        resolve(savepoint);
        await this.connection.unlessAborted(ended).catch(() => {});
        host.#savepoint = undefined;
      });
    });
  }

  /** Stops accepting statements, waits for those accepted, and commits. If it throws, call {@link rollBack}. */
  async commit(): Promise<void> {
    this.#isOpen = false;
    if (this.#participants > 0) this.setRollbackOnly('unfinished-participant');
    if (!this.#rollbackOnly) await this.#finishQueueUnlessAbandoned();
    this.#makeFailurePermanent();
    if (this.#rollbackOnly) throw this.#rollbackOnly;
    await (this.#parent ? this.connection.query('RELEASE SAVEPOINT vernal') : this.#sendCommit());
    this.#end('committed');
  }

  /** Rolls back, or closes the connection if that fails or takes too long. It never rejects. */
  async rollBack(): Promise<void> {
    if (this.outcome === 'committed' || this.outcome === 'rolled-back') return;
    this.#isOpen = false;
    const { connection } = this;
    const abort = (cause?: unknown): void =>
      connection.abort(new TransactionRolledBackError('unfinished-statement', cause));
    // The server has not answered the COMMIT, so it would not answer a ROLLBACK either.
    if (this.outcome === 'unknown') return abort();

    const timer = setTimeout(abort, END_TIMEOUT);
    try {
      connection.closeCursor();
      await this.#finishQueue();
      await connection.query(this.#parent ? 'ROLLBACK TO SAVEPOINT vernal; RELEASE SAVEPOINT vernal' : 'ROLLBACK');
    } catch (cause) {
      abort(cause);
    } finally {
      clearTimeout(timer);
    }
    // A callback that was added during a library's savepoint may be about work inside it, or about work around it.
    const hasNewCallbacks = this.#isLibrarySavepoint && this.callbacks.size > this.#callbacksAtBegin;
    if (this.#isShared || hasNewCallbacks) this.#parent!.setRollbackOnly('shared-savepoint');
    this.#end('rolled-back');
  }

  async #sendCommit(): Promise<void> {
    if (this.connection.isUsable) this.outcome = 'unknown';
    const { command } = await this.connection.query('COMMIT').catch((error: { code?: string; severity?: string }) => {
      if (isRefusedCommit(error)) this.outcome = undefined;
      if (this.outcome !== 'unknown' || !(error instanceof TransactionRolledBackError)) throw error;
      throw new Error('The connection was closed during COMMIT, so the server may have committed.');
    });
    if (command === 'COMMIT') return;
    // After a failed statement PostgreSQL answers COMMIT by rolling back, and reports no error.
    this.#end('rolled-back');
    throw new TransactionRolledBackError('failed-statement');
  }

  #end(outcome: TransactionOutcome): void {
    this.outcome = outcome;
    this.#onEnd?.();
  }

  #makeFailurePermanent(): void {
    if (this.#failedStatement) this.setRollbackOnly('failed-statement', this.#failedStatement.cause);
  }

  #enqueueStatement<T>(send: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#enqueue(() =>
        send().then(resolve, (cause: unknown) => {
          this.#failedStatement ??= { cause };
          reject(cause);
        }),
      );
    });
  }

  #enqueue(step: Step): void {
    this.assertOpen();
    this.#queue.push(step);
    this.#runNextStep();
  }

  #runNextStep(): void {
    if (this.#isRunningStep) return this.#shareUnusedSavepoint();
    const step = this.#queue.shift();
    if (!step) return this.#onQueueEmpty?.();
    this.#isRunningStep = true;
    void step(this).then(() => {
      this.#isRunningStep = false;
      this.#runNextStep();
    });
  }

  /**
   * The code inside a library's transaction has the same async context as the code around it. So a statement that waits
   * for the library's savepoint may be one that the library is waiting for. To avoid that deadlock, waiting statements
   * run inside a savepoint that stays unused. If the savepoint is then rolled back, so is this transaction.
   */
  #shareUnusedSavepoint(): void {
    const savepoint = this.#savepoint;
    if (!savepoint || !savepoint.#isLibrarySavepoint || !savepoint.isOpen || this.#queue.length === 0) return;
    if (savepoint.#isShared) {
      savepoint.#queue.push(...this.#queue.splice(0));
      return savepoint.#runNextStep();
    }
    if (this.#shareTimer) return;
    const isIdle = this.connection.watchIdleness();
    this.#shareTimer = setTimeout(() => {
      this.#shareTimer = undefined;
      if (isIdle() && savepoint.isOpen) savepoint.#isShared = true;
      this.#shareUnusedSavepoint();
    }, SHARE_AFTER);
  }

  #finishQueue(): Promise<void> {
    if (!this.#isRunningStep) return Promise.resolve();
    return this.connection.unlessAborted(new Promise((resolve) => (this.#onQueueEmpty = resolve)));
  }

  /** A cursor or a library's savepoint that the work has left open would keep the commit waiting for ever. */
  async #finishQueueUnlessAbandoned(): Promise<void> {
    if (!this.#isRunningStep) return;
    const { connection } = this;
    let isIdle = connection.watchIdleness();
    const timer = setInterval(() => {
      const isHeld = this.#savepoint ? this.#savepoint.#isLibrarySavepoint : connection.hasOpenCursor;
      if (isHeld && isIdle()) connection.abort(new TransactionRolledBackError('unfinished-statement'));
      isIdle = connection.watchIdleness();
    }, END_TIMEOUT);
    await this.#finishQueue().finally(() => clearInterval(timer));
  }
}

/** Whether the server itself refused a commit. Classes 08 and 57 are lost connections, which can follow a commit. */
function isRefusedCommit({ code = '', severity }: { code?: string; severity?: string }): boolean {
  return severity !== undefined && !/^(08|57|40003)/.test(code);
}

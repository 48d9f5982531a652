import {
  type TransactionCallbackHost,
  TransactionCallbacks,
  TransactionRolledBackError,
} from '@vernal/autoconfigure/data';
import { UsageError } from '@vernal/boot';
import type { Database } from '../database/database.js';
import { type StatementHook, statementHookOf } from '../database/statement-hook.js';
import { commandOf } from './transaction-commands.js';

/** An open transaction or savepoint. */
export interface Level {
  /** `library` replaces a `BEGIN` that the application or a library sent, and `test` is never committed. */
  readonly kind: 'run' | 'library' | 'test';
  readonly callbacks: TransactionCallbacks;
  /** The first failed statement that no `ROLLBACK TO` of the work's own has undone. */
  failedStatement?: { readonly cause: unknown };
  /** Why it cannot commit. */
  rollbackOnly?: Error;
  /** Whether SQLite has dropped its savepoint, by rolling the whole transaction back. */
  isLost?: boolean;
}

/** What a statement gives that is not executed. It serves as the result of both `run` and `all`. */
const emptyResult = (): unknown => Object.assign([], { changes: 0, lastInsertRowid: 0 });

/** The open transaction of a database and its savepoints. While there is one, every statement passes through here. */
export class TransactionStack {
  readonly #database: Database;
  readonly #callbackHost: TransactionCallbackHost;
  readonly #beforeStatement: () => void;
  readonly #levels: Level[] = [];

  /** `beforeStatement` may throw to refuse a statement. */
  constructor(database: Database, callbackHost: TransactionCallbackHost, beforeStatement: () => void) {
    this.#database = database;
    this.#callbackHost = callbackHost;
    this.#beforeStatement = beforeStatement;
  }

  /** The innermost transaction or savepoint. */
  get top(): Level | undefined {
    return this.#levels.at(-1);
  }

  /** Whether the innermost transaction is one that the application began with SQL of its own. */
  get isInForeignTransaction(): boolean {
    const { top } = this;
    return top ? top.kind === 'library' : this.#database.open && this.#database.inTransaction;
  }

  /** Begins a transaction, or a savepoint if one is open. */
  begin(kind: Level['kind'], mode: 'IMMEDIATE' | 'DEFERRED' = 'DEFERRED'): Level {
    this.#exec(this.#levels.length === 0 ? `BEGIN ${mode}` : 'SAVEPOINT vernal');
    const parent = this.top?.kind === 'test' ? undefined : this.top;
    const level = { kind, callbacks: new TransactionCallbacks(this.#callbackHost, parent?.callbacks) };
    this.#levels.push(level);
    this.#hook.intercept = (sql, execute) => this.#intercept(sql, execute);
    return level;
  }

  /** If it throws, call {@link rollBack}. */
  commit(level: Level): void {
    makeFailurePermanent(level);
    if (level.rollbackOnly) throw level.rollbackOnly;
    if (level !== this.top) throw new TransactionRolledBackError('unfinished-statement');
    this.#exec(this.#levels.length === 1 ? 'COMMIT' : 'RELEASE vernal');
    this.#pop();
  }

  /** Rolls back a level and those inside it. */
  rollBack(level: Level): void {
    while (this.#levels.includes(level)) {
      const { kind, callbacks, isLost } = this.#pop();
      if (kind === 'library') void callbacks.complete('rolled-back');
      if (!this.#database.open || !this.#database.inTransaction) continue;
      if (this.#levels.length === 0) this.#exec('ROLLBACK');
      else if (!isLost) this.#exec('ROLLBACK TO vernal; RELEASE vernal');
    }
  }

  /** Makes the database refuse writes, or accept them again. */
  setQueryOnly(isOn: boolean): void {
    if (this.#database.open) this.#exec(`PRAGMA query_only = ${isOn}`);
  }

  get #hook(): StatementHook {
    return statementHookOf(this.#database);
  }

  #exec(sql: string): void {
    if (!this.#database.open) throw new TypeError('The database connection is not open');
    this.#hook.exec(sql);
  }

  #pop(): Level {
    if (this.#levels.length === 1) this.#hook.intercept = undefined;
    return this.#levels.pop()!;
  }

  #intercept(sql: string, execute: () => unknown): unknown {
    const top = this.top!;
    const command = commandOf(sql);
    try {
      if (command === 'begin' || command === 'commit' || command === 'rollback' || command === 'unsupported') {
        this.#runOnSavepoint(command, top);
        return emptyResult();
      }
      this.#beforeStatement();
      const result = execute();
      if (command === 'rollback-to-savepoint') top.failedStatement = undefined;
      if (command === 'savepoint') makeFailurePermanent(top);
      return result;
    } catch (cause) {
      // Outside `run`, SQLite's own rule applies: a failed statement fails alone.
      if (top.kind === 'run') top.failedStatement ??= { cause };
      this.#restartIfRolledBack(cause);
      throw cause;
    }
  }

  #runOnSavepoint(command: 'begin' | 'commit' | 'rollback' | 'unsupported', top: Level): void {
    if (command === 'begin') return void this.begin('library');
    if (command === 'commit' && top.kind === 'library') return this.commit(top);
    if (command === 'rollback' && top.kind === 'library') return this.rollBack(top);
    throw new UsageError(
      'This SQL would end a transaction that it did not begin. Return from the work to commit, or throw to roll back.',
    );
  }

  /** Some errors, such as a full disk, roll the whole transaction back. Later statements must not commit one by one. */
  #restartIfRolledBack(cause: unknown): void {
    if (!this.#database.open || this.#database.inTransaction) return;
    this.#exec('BEGIN');
    for (const level of this.#levels) {
      level.isLost = true;
      level.rollbackOnly ??= new TransactionRolledBackError('failed-statement', cause);
    }
  }
}

function makeFailurePermanent(level: Level): void {
  if (!level.failedStatement) return;
  level.rollbackOnly ??= new TransactionRolledBackError('failed-statement', level.failedStatement.cause);
}

import type { Logger } from '@vernal/boot';
import type { MigrationConnection } from '../databases/connection.js';
import { MigrationFailedError, MigrationHistoryError, throwIfAny } from '../errors.js';
import { checksumOf } from '../files/checksum.js';
import { identityOf } from '../files/version.js';
import type { ResolvedMigration } from '../history/migration-states.js';
import type { Progress } from '../history/progress-table.js';
import type { Statement } from '../sql/statements.js';
import { changesSession, type Step, toSteps } from '../sql/steps.js';
import type { SchemaHistory } from './schema-history.js';

/**
 * Applies one file. Each step is committed together with a record of it, and the records are read again under the lock
 * before each step. So any process can be killed at any point, and any other can continue.
 */
export class MigrationRun {
  readonly #connection: MigrationConnection;
  readonly #steps: readonly Step[];
  readonly #statements: readonly Statement[];
  readonly #id: string;
  #startedAt: number | undefined;
  #isRecorded = false;

  /** It throws if the file's text cannot be applied. */
  constructor(
    private readonly history: SchemaHistory,
    readonly file: ResolvedMigration,
    private readonly signal: AbortSignal,
    private readonly logger: Logger,
  ) {
    this.#connection = history.connection;
    this.#steps = toSteps(file, history.sqlOf(file), history.connection.kind);
    this.#statements = this.#steps.flatMap(({ statements }) => statements);
    this.#id = identityOf(file);
  }

  /** Gives `false` if another process completed the file. */
  async apply(): Promise<boolean> {
    const isOneTransaction = this.#steps.length === 1 && this.#steps[0]!.inTransaction;
    if (isOneTransaction) await this.#applySteps();
    else await this.#connection.exclusively(() => this.#applySteps());
    if (this.#isRecorded) this.logger.info(`Applied ${this.file.script} in ${Math.round(this.#elapsed())} ms`);
    return this.#isRecorded;
  }

  async #applySteps(): Promise<void> {
    let start = 0;
    try {
      for (const { inTransaction, statements } of this.#steps) {
        const end = start + statements.length;
        const isPending = await (inTransaction ? this.#runTransaction(start, end) : this.#runAlone(start));
        if (!isPending || this.#isRecorded) break;
        start = end;
      }
    } catch (error) {
      await this.#connection.restoreSettings().catch(() => {});
      throw error;
    }
    await this.#connection.restoreSettings();
  }

  async #runTransaction(start: number, end: number): Promise<boolean> {
    let isCommitting = false;
    const run = async ({ done }: Progress): Promise<true> => {
      for (let index = start; index < end; index++) {
        if (index >= done || changesSession(this.#statements[index]!)) await this.#execute(index, done);
      }
      if (end > done || end === this.#statements.length) await this.#record(end);
      // Behind a pooler, the server's session goes to another client at the commit.
      if (this.#isRecorded && this.#connection.kind === 'postgres') await this.#connection.restoreSettings();
      isCommitting = end > start;
      return true;
    };
    try {
      return (await this.#ifPending(run)) ?? false;
    } catch (error) {
      // A deferred constraint is checked at the commit.
      throw isCommitting ? this.#failure(error, this.#statements[end - 1]!, start) : error;
    }
  }

  /** Runs a statement outside a transaction, between a record of the attempt and a record of its result. */
  async #runAlone(index: number): Promise<boolean> {
    const statement = this.#statements[index]!;
    const earlier = await this.#ifPending(async (progress) => {
      if (progress.done === index && progress.snapshot === null) {
        const snapshot = await this.#connection.snapshotBefore(statement);
        await this.#record(index, snapshot);
        return { ...progress, snapshot, wasInterrupted: false };
      }
      return { ...progress, wasInterrupted: progress.done === index };
    });
    if (!earlier) return false;

    const { done, snapshot, wasInterrupted } = earlier;
    const isDone = done > index || (wasInterrupted && (await this.#connection.recover(statement, snapshot!)));
    // On SQLite, another process may have gone further meanwhile.
    const recordIfCurrent = (count: number) =>
      this.#ifPending(async (now) => {
        if (now.done === index || now.done === this.#statements.length) await this.#record(Math.max(count, now.done));
        return true;
      });
    try {
      if (!isDone || changesSession(statement)) await this.#execute(index, index);
    } catch (error) {
      // If this fails too, the record of the attempt stays, and the next start recovers from it.
      if (!isDone && !this.signal.aborted) {
        await this.#connection
          .recover(statement, snapshot!)
          .then((tookEffect) => recordIfCurrent(index + Number(tookEffect)))
          .catch(() => {});
      }
      throw error;
    }
    return (await recordIfCurrent(index + 1)) ?? false;
  }

  /** Takes the lock, and runs some work in its transaction unless another process has completed the file. */
  #ifPending<T>(work: (progress: Progress) => Promise<T>): Promise<T | undefined> {
    return this.history.withLock(async () => {
      const progress = await this.#connection.withOwnRole(() => this.#readProgress());
      return progress && work(progress);
    });
  }

  async #readProgress(): Promise<Progress | undefined> {
    const { hasHistory, pending, problems } = await this.history.compare();
    throwIfAny(problems);
    if (!pending.includes(this.file)) return undefined;
    if (!hasHistory) await this.history.create();
    // An earlier release may apply its repeatable files while a later one is part-way through a version of its own.
    if (this.file.kind !== 'repeatable') await this.history.checkNoneIsAbandoned();

    const progress = await this.history.progress.read(this.#id);
    if (!progress) return { done: 0, checksum: 0, snapshot: null };
    if (progress.checksum === this.#checksumOfFirst(progress.done)) return progress;
    // A repeatable file is written so that it can be run from its beginning.
    if (this.file.kind === 'repeatable') return { done: 0, checksum: 0, snapshot: null };
    throw new MigrationHistoryError('changed', {
      description: `${this.file.script} is partly applied, and the part that was applied has changed since (statements: ${progress.done}).`,
      location: this.file.path,
      action: `Restore that part. Or undo what it did, and run "DELETE FROM ${this.history.progress.name} WHERE migration = '${this.#id}'".`,
    });
  }

  /** Records that some statements are done. Once all are, the file's row in the history replaces that record. */
  #record(done: number, snapshot: string | null = null): Promise<void> {
    const { table, progress } = this.history;
    return this.#connection.withOwnRole(async () => {
      if (done < this.#statements.length) {
        return progress.write(this.#id, { done, checksum: this.#checksumOfFirst(done), snapshot });
      }
      await table.add(this.file, this.#elapsed());
      await progress.remove(this.#id);
      this.#isRecorded = true;
    });
  }

  /** `committed` is the number of statements that stay if this one fails. */
  async #execute(index: number, committed: number): Promise<void> {
    this.signal.throwIfAborted();
    if (this.#startedAt === undefined) this.logger.info(`Applying ${this.file.script}`);
    this.#startedAt ??= performance.now();
    const statement = this.#statements[index]!;
    await this.#connection.apply(statement).catch((error: unknown) => {
      throw this.#failure(error, statement, committed);
    });
  }

  #failure(error: unknown, { sql, line }: Statement, committed: number): unknown {
    if (this.signal.aborted) return this.signal.reason;
    // PostgreSQL gives the place of some errors, in characters from 1.
    const position = Number((error as { position?: string }).position ?? 0);
    const linesBefore = position > 0 ? [...sql].slice(0, position - 1).filter((it) => it === '\n').length : 0;
    const resumesAt = committed > 0 ? this.#statements[committed]?.line : undefined;
    return new MigrationFailedError(this.file.path, line + linesBefore, error as Error, resumesAt);
  }

  #checksumOfFirst(count: number): number {
    const statements = this.#statements.slice(0, count);
    return checksumOf(statements.map(({ sql }) => sql).join(';'));
  }

  #elapsed(): number {
    return this.#startedAt === undefined ? 0 : performance.now() - this.#startedAt;
  }
}

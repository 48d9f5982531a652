import { VernalError } from '@vernal/boot';

/** Work that began inside a transaction went on to use it after its end. */
export class TransactionEndedError extends VernalError {
  override readonly name = 'TransactionEndedError';
  readonly code = 'TRANSACTION_ENDED';

  constructor() {
    super(
      'The transaction that this work began in has ended. ' +
        'Await the work inside transactions.run(), or start it with transactions.outside().',
    );
  }
}

/** A transaction's work returned normally, but committing would have kept only a part of it. */
export class TransactionRolledBackError extends VernalError {
  override readonly name = 'TransactionRolledBackError';
  readonly code = 'TRANSACTION_ROLLED_BACK';

  constructor(
    /** A participant is a `run()` that joined the transaction. */
    readonly reason: 'failed-statement' | 'failed-participant' | 'unfinished-participant',
    cause?: unknown,
  ) {
    const savepoint = "and the error was caught. To carry on after an error, use { propagation: 'nested' }";
    const why = {
      'failed-statement': `a statement in it failed ${savepoint}`,
      'failed-participant': `a run() that joined it threw ${savepoint}`,
      'unfinished-participant': 'a run() that joined it had not finished. Await that call',
    }[reason];
    super(`The transaction was rolled back, because ${why}.`, cause === undefined ? undefined : { cause });
  }
}

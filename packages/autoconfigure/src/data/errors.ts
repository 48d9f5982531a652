import { VernalError } from '@vernal/boot';

/** Work that began inside a transaction used it after its end. */
export class TransactionEndedError extends VernalError {
  override readonly name = 'TransactionEndedError';
  readonly code = 'TRANSACTION_ENDED';

  /** `cause` is the error that ended the transaction early, if one did. */
  constructor(cause?: unknown) {
    super(
      'The transaction that this work began in has ended. ' +
        'Await the work inside transactions.run(), or start it with transactions.outside().',
      cause === undefined ? undefined : { cause },
    );
  }
}

/** A transaction was rolled back although its work did not throw, because a commit would have kept only a part. */
export class TransactionRolledBackError extends VernalError {
  override readonly name = 'TransactionRolledBackError';
  readonly code = 'TRANSACTION_ROLLED_BACK';

  constructor(
    /** A participant is a `run()`, or a library's own transaction, that joined this one. */
    readonly reason:
      | 'failed-statement'
      | 'failed-participant'
      | 'unfinished-participant'
      | 'unfinished-statement'
      | 'shared-savepoint'
      | 'context-closed',
    cause?: unknown,
  ) {
    const savepoint = "and the error was caught. To carry on after an error, use { propagation: 'nested' }";
    const why = {
      'failed-statement': `a statement in it failed ${savepoint}`,
      'failed-participant': `a run() that joined it threw ${savepoint}`,
      'unfinished-participant': 'a run() that joined it had not finished. Await that call',
      'unfinished-statement': "a statement, a cursor or a library's own transaction in it did not finish",
      'shared-savepoint':
        "a library's own transaction in it was rolled back, and statements, events or cache writes of that time may " +
        "not have been the library's. Use { propagation: 'nested' } in place of the library's transaction",
      'context-closed': 'the application stopped before it finished',
    }[reason];
    super(`The transaction was rolled back, because ${why}.`, cause === undefined ? undefined : { cause });
  }
}

/** A transaction took longer than its `timeout`. */
export class TransactionTimeoutError extends VernalError {
  override readonly name = 'TransactionTimeoutError';
  readonly code = 'TRANSACTION_TIMEOUT';

  constructor(
    /** In milliseconds. */
    readonly timeout: number,
    /** `unknown` if the time ran out while the server was being asked to commit. */
    readonly outcome: 'rolled-back' | 'unknown' = 'rolled-back',
  ) {
    const result = outcome === 'unknown' ? 'The server may have committed it' : 'It was rolled back';
    super(`The transaction did not finish within ${timeout} ms. ${result}.`);
  }
}

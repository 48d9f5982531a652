import { VernalError } from '@vernal/boot';

/** A call was refused without being run, because its circuit breaker is open. `cause` is the error that opened it. */
export class CircuitOpenError extends VernalError {
  override readonly name = 'CircuitOpenError';
  readonly code = 'CIRCUIT_OPEN';

  constructor(
    /** `Class.method`, or `Class` for a breaker on a class. */
    readonly breaker: string,
    /** The milliseconds until the breaker lets a trial call through. */
    readonly retryAfter: number,
    cause?: unknown,
  ) {
    super(`The circuit breaker of ${breaker} is open, because too many calls have failed.`, { cause });
  }
}

/** A call was refused without being run, because its concurrency limit was reached. */
export class ConcurrencyLimitError extends VernalError {
  override readonly name = 'ConcurrencyLimitError';
  readonly code = 'CONCURRENCY_LIMIT';

  constructor(
    /** `Class.method`, or `Class` for a limit on a class. */
    readonly limiter: string,
    readonly limit: number,
    readonly reason: 'queue-full' | 'timeout' | 'context-closed',
  ) {
    const why = {
      'queue-full': 'no more calls may wait',
      timeout: 'this call has waited as long as its timeout allows',
      'context-closed': 'the application stopped while this call was waiting',
    }[reason];
    super(`${limiter} has reached its concurrency limit of ${limit}, and ${why}.`);
  }
}

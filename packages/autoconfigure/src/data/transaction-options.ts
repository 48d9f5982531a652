import { Timeout, UsageError } from '@vernal/boot';

/** How a transaction begins. */
export interface TransactionOptions {
  /**
   * What to do if the caller is in a transaction: join it (`required`, the default, `supports` and `mandatory`), set a
   * savepoint in it (`nested`), begin an independent one (`requires-new`), run outside it (`not-supported`), or throw
   * (`never`). If the caller is in none, `required`, `nested` and `requires-new` begin one, and `mandatory` throws.
   */
  readonly propagation?: 'required' | 'nested' | 'requires-new' | 'supports' | 'mandatory' | 'not-supported' | 'never';
  /** The default is the server's. SQLite is always serializable. */
  readonly isolation?: 'read-committed' | 'repeatable-read' | 'serializable';
  /** Makes the database refuse writes. It applies to a new transaction, not to one that is joined. */
  readonly readOnly?: boolean;
  /** A duration such as `'5s'`, or milliseconds. Work that takes longer rolls the whole transaction back. */
  readonly timeout?: string | number;
}

/** What to do for a call of `run`. */
export interface TransactionPlan {
  /** `none` runs the work outside any transaction. */
  readonly action: 'begin' | 'join' | 'savepoint' | 'none';
  /** In milliseconds. 0 is no limit. */
  readonly timeout: number;
}

type Action = TransactionPlan['action'] | 'refuse';

const PROPAGATIONS: Record<NonNullable<TransactionOptions['propagation']>, { inside: Action; outside: Action }> = {
  required: { inside: 'join', outside: 'begin' },
  nested: { inside: 'savepoint', outside: 'begin' },
  'requires-new': { inside: 'begin', outside: 'begin' },
  supports: { inside: 'join', outside: 'none' },
  mandatory: { inside: 'join', outside: 'refuse' },
  'not-supported': { inside: 'none', outside: 'none' },
  never: { inside: 'refuse', outside: 'none' },
};

const ALLOWED = {
  propagation: Object.keys(PROPAGATIONS),
  isolation: ['read-committed', 'repeatable-read', 'serializable'],
};

/** Checks the options and applies the propagation. It throws a `UsageError` if either rules the call out. */
export function planTransaction(options: TransactionOptions, isInTransaction: boolean): TransactionPlan {
  const timeout = checkTransactionOptions(options);
  const { propagation = 'required' } = options;
  const action = PROPAGATIONS[propagation][isInTransaction ? 'inside' : 'outside'];
  if (action === 'refuse') {
    const place = isInTransaction ? 'inside a transaction' : 'outside a transaction';
    throw new UsageError(`Work with { propagation: '${propagation}' } was called ${place}.`);
  }
  return { action, timeout };
}

/** Refuses a mistyped value, which would give weaker guarantees. Returns the time-out in milliseconds. */
export function checkTransactionOptions(options: TransactionOptions): number {
  for (const name of ['propagation', 'isolation'] as const) {
    const value = options[name];
    if (value !== undefined && !ALLOWED[name].includes(value)) {
      throw new UsageError(`A transaction's ${name} must be one of ${ALLOWED[name].join(', ')}, but is "${value}".`);
    }
  }
  if (options.timeout === undefined) return 0;
  const timeout = Timeout.convert(String(options.timeout));
  if (timeout === undefined) {
    throw new UsageError(`A transaction's timeout must be ${Timeout.expected}, but is "${options.timeout}".`);
  }
  return timeout;
}

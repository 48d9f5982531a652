import { UsageError } from '@vernal/boot';

const ALLOWED = {
  propagation: ['required', 'nested', 'requires-new'],
  isolation: ['read-committed', 'repeatable-read', 'serializable'],
} satisfies { [K in keyof TransactionOptions]: TransactionOptions[K][] };

/** How `Transactions.run` begins. */
export interface TransactionOptions {
  /**
   * What to do inside another transaction: join it (`required`, the default), set a savepoint in it (`nested`), or
   * begin an independent one on a second connection (`requires-new`).
   */
  readonly propagation?: 'required' | 'nested' | 'requires-new';
  /** The default is the server's. */
  readonly isolation?: 'read-committed' | 'repeatable-read' | 'serializable';
  /** Makes the server refuse writes. It applies to a new transaction, not to one that is joined. */
  readonly readOnly?: boolean;
}

/** A mistyped option would silently give weaker guarantees, and the isolation level becomes SQL. */
export function checkOptions(options: TransactionOptions): void {
  for (const name of ['propagation', 'isolation'] as const) {
    const value = options[name];
    const allowed: readonly string[] = ALLOWED[name];
    if (value !== undefined && !allowed.includes(value)) {
      throw new UsageError(`A transaction's ${name} must be one of ${allowed.join(', ')}, but is "${value}".`);
    }
  }
}

/** The statement that begins a transaction with these options. */
export function beginStatement({ isolation, readOnly }: TransactionOptions): string {
  const level = isolation && `ISOLATION LEVEL ${isolation.replace('-', ' ')}`;
  return ['BEGIN', level, readOnly && 'READ ONLY'].filter(Boolean).join(' ');
}

import { type AnnotationCheckContext, type BeanDefinition, type Token, UsageError } from '@vernal/boot';
import { type DatabaseKind, databaseKindOf } from '../sql-database.js';
import { TransactionManager } from '../transaction-manager.js';

/** The option by which an annotation chooses its database. */
export interface TransactionManagerOption {
  /** With more than one database: `Transactions`, `SqliteTransactions`, or the name of such a bean. */
  readonly transactionManager?: Token<TransactionManager> | string;
}

/** Refuses an option that does not exist, because a mistyped one would be ignored. */
export function checkOptionNames(options: unknown, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new UsageError(`Its options must be an object with any of ${names.join(', ')}.`);
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown) throw new UsageError(`It has no option "${unknown}". The options are ${names.join(', ')}.`);
}

/** Checks that the options lead to one transaction manager. Returns its kind, if its declared class tells. */
export function checkTransactionManager(
  { transactionManager: key }: TransactionManagerOption,
  { findBeans }: AnnotationCheckContext,
): DatabaseKind | undefined {
  const managers = findBeans(TransactionManager);
  if (managers.length === 0) {
    throw new UsageError(
      'The application has no database to run transactions on. For PostgreSQL, set DATABASE_URL or ' +
        'vernal.datasource.url, and make one Pool primary if there are several. For SQLite, add @vernal/starter-sqlite.',
    );
  }
  const candidates = key === undefined ? managers : findBeans(key).filter((each) => managers.includes(each));
  const [chosen, ...rivals] = preferred(candidates);
  if (chosen && rivals.length === 0) return databaseKindOf(chosen);

  const choices = managers.map(({ name }) => `{ transactionManager: '${name}' }`).join(' or ');
  throw new UsageError(
    chosen
      ? `The application has more than one database. Say which one with ${choices}.`
      : `Its transactionManager is not a transaction manager of this application. Use ${choices}.`,
  );
}

/** The definitions that `getBean` chooses among. */
function preferred(candidates: readonly BeanDefinition[]): readonly BeanDefinition[] {
  const groups = [candidates.filter(({ primary }) => primary), candidates.filter(({ fallback }) => !fallback)];
  return groups.find((group) => group.length > 0) ?? candidates;
}

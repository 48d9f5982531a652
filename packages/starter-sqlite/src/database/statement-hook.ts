import type { Database } from './database.js';

/** Where a transaction manager puts a function that runs in place of each statement, while a transaction is open. */
export interface StatementHook {
  intercept: ((sql: string, execute: () => unknown) => unknown) | undefined;
  /** Runs before every statement, in a transaction or not, and may throw to refuse it. */
  readonly checks: Set<() => void>;
  /** The driver's own `exec`. */
  readonly exec: (sql: string) => void;
}

type Method = (...args: unknown[]) => unknown;

const hooks = new WeakMap<Database, StatementHook>();

/** The hook of a database. The first call installs it, and statements that were prepared before that bypass it. */
export function statementHookOf(database: Database): StatementHook {
  const existing = hooks.get(database);
  if (existing) return existing;

  const hook: StatementHook = { intercept: undefined, checks: new Set(), exec: database.exec.bind(database) };
  const call = (sql: string, execute: () => unknown): unknown => {
    // The driver lets a prepared statement write after `close()`, where it would be outside its transaction.
    if (!database.open) throw new TypeError('The database connection is not open');
    for (const check of hook.checks) check();
    return hook.intercept ? hook.intercept(sql, execute) : execute();
  };
  const prepare = database.prepare.bind(database);
  const prepareWithHook = (sql: string): unknown => {
    // The empty text tells the hook that nothing is executed, so it only sees whether this fails.
    const statement = call('', () => prepare(sql)) as Record<string, Method>;
    for (const name of ['run', 'get', 'all', 'iterate']) {
      const method = statement[name]!;
      statement[name] = (...args) => call(sql, () => method.apply(statement, args));
    }
    return statement;
  };
  Object.assign(database, { exec: (sql: string) => call(sql, () => hook.exec(sql)), prepare: prepareWithHook });
  hooks.set(database, hook);
  return hook;
}

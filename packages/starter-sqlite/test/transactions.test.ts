import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as tick } from 'node:timers/promises';
import { DatabaseInitializer, SqlDatabase } from '@vernal/autoconfigure/data';
import { type ApplicationContext, Component, UsageError } from '@vernal/boot';
import { Database, SqliteAutoConfiguration, SqliteTransactions, TransactionTimeoutError } from '@vernal/starter-sqlite';
import { beanOf, startWith } from '../../../test/support/data.js';
import { createFolder } from '../../../test/support/project.js';

@Component()
class Schema extends DatabaseInitializer {
  initialize(database: SqlDatabase) {
    return database.withSession((session) => session.execute('CREATE TABLE item (id INTEGER PRIMARY KEY)'));
  }
}

@Component({ inject: [Database] })
class Items {
  readonly insert;
  constructor(database: Database) {
    this.insert = database.prepare('INSERT INTO item VALUES (?)');
  }
}

let context: ApplicationContext;
let transactions: SqliteTransactions;
let database: Database;
let cwd: string;

beforeEach(async () => {
  cwd = createFolder();
  context = await startWith([SqliteAutoConfiguration, Items, Schema], { 'vernal.sqlite.path': 'shop.db' }, cwd);
  [transactions, database] = [context.getBean(SqliteTransactions), context.getBean(Database)];
});

const failure = new Error('out of stock');
const insert = (id: number) => void context.getBean(Items).insert.run(id);
const insertAndFail = (id: number) => () => {
  insert(id);
  throw failure;
};
const idsIn = (database: Database) => database.prepare('SELECT id FROM item').pluck().all();
/** What is committed, as another connection sees it. */
const stored = (file = 'shop.db') => idsIn(new Database(join(cwd, file)));
const errorOf = (work: () => unknown) => {
  try {
    work();
  } catch (error) {
    return error;
  }
};

test('commits and gives the result, or rolls back and passes the error on', () => {
  const result = transactions.run(() => {
    insert(1);
    return [transactions.isActive, stored()];
  });

  expect(result).toEqual([true, []]);
  expect(errorOf(() => transactions.run(insertAndFail(2)))).toBe(failure);
  expect([transactions.isActive, stored()]).toEqual([false, [1]]);
});

test.each<[string, () => unknown, string]>([
  ['a prepared statement', () => insert(1), 'failed-statement'],
  ['a statement that cannot be prepared', () => database.prepare('nonsense'), 'failed-statement'],
  [
    'a statement that rolls everything back',
    () => database.exec('INSERT OR ROLLBACK INTO item VALUES (1)'),
    'failed-statement',
  ],
  ['a COMMIT', () => database.prepare('COMMIT').run(), 'failed-statement'],
  ['a COMMIT in a script', () => database.exec("SELECT ';'; END; SELECT 1"), 'failed-statement'],
  ['joined work', () => transactions.run(insertAndFail(3)), 'failed-participant'],
])('rolls back after the caught failure of %s', (_, fail, reason) => {
  const error = errorOf(() =>
    transactions.run(() => {
      insert(1);
      expect(errorOf(fail)).toBeDefined();
      insert(2);
    }),
  );

  expect(error).toMatchObject({ code: 'TRANSACTION_ROLLED_BACK', reason });
  expect(stored()).toEqual([]);
});

test("undoes only a savepoint: nested, the driver's own transaction, or one in SQL", () => {
  transactions.run(() => {
    insert(1);
    errorOf(() => transactions.run(insertAndFail(2), { propagation: 'nested' }));
    errorOf(database.transaction(insertAndFail(3)));
    database.transaction(() => insert(4))();
    database.exec('SAVEPOINT mine');
    errorOf(() => insert(1));
    database.exec('ROLLBACK TO mine');
    database.exec('CREATE TRIGGER noop AFTER DELETE ON item BEGIN SELECT 1; END; SELECT 1');
    expect(stored()).toEqual([]);
  });

  expect(stored()).toEqual([1, 4]);
});

test('refuses async work, and keeps neither what came before its first await nor what came after', async () => {
  const work = async () => {
    insert(1);
    await tick();
    insert(2);
  };
  let rest!: Promise<void>;

  expect(() => transactions.run(work)).toThrow('must be synchronous');
  expect(() => transactions.run(() => (rest = work()))).toThrow('must be synchronous');
  insert(3);

  await expect(rest).rejects.toThrow('must be synchronous');
  expect(stored()).toEqual([3]);
});

test.each<[string, () => unknown]>([
  ['requires-new', () => transactions.run(() => insert(1), { propagation: 'requires-new' })],
  ['not-supported', () => transactions.run(() => insert(1), { propagation: 'not-supported' })],
  ['outside', () => transactions.outside(() => insert(1))],
])('refuses %s, which would need a second connection', (_, work) => {
  expect(() => transactions.run(work)).toThrow('one connection');
});

test("does not begin inside the driver's own transaction, whose commit it would not see", () => {
  expect(database.transaction(() => transactions.run(() => insert(1)))).toThrow(UsageError);
});

test('applies readOnly and timeout to that transaction alone', () => {
  const slow = () => {
    insert(2);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  };

  expect(() => transactions.run(() => insert(1), { readOnly: true })).toThrow('readonly');
  expect(() => transactions.run(slow, { timeout: '5ms' })).toThrow(TransactionTimeoutError);
  insert(3);
  expect(stored()).toEqual([3]);
});

test('rolls back if the commit fails', () => {
  database.exec('CREATE TABLE line (item REFERENCES item DEFERRABLE INITIALLY DEFERRED)');

  expect(() =>
    transactions.run(() => database.exec('INSERT INTO item VALUES (1); INSERT INTO line VALUES (2)')),
  ).toThrow('FOREIGN KEY');

  insert(3);
  expect(stored()).toEqual([3]);
});

test('calls back after the commit, and the closing context waits for an async callback', async () => {
  const sql = context.getBean(SqlDatabase);

  transactions.run(() => {
    transactions.current!.beforeCommit(() => insert(1));
    transactions.current!.afterCompletion(() => insert(2));
    transactions.current!.afterCompletion(() => tick().then(() => sql.query('INSERT INTO item VALUES (3)')));
  });
  expect(stored()).toEqual([1, 2]);
  await context.close();

  expect(stored()).toEqual([1, 2, 3]);
});

test("SqlDatabase numbers parameters as PostgreSQL does, and stays out of the caller's transaction", async () => {
  const sql = context.getBean(SqlDatabase);
  let written!: Promise<unknown>;

  errorOf(() =>
    transactions.run(() => {
      written = sql.query('INSERT INTO item VALUES ($1) RETURNING id', [1]);
      throw failure;
    }),
  );

  expect([await written, stored()]).toEqual([[{ id: 1 }], [1]]);
  expect(await sql.query('SELECT $2 AS b, $1 AS a, $3 AS c', ['x', true, null])).toEqual([{ a: 'x', b: 1, c: null }]);
});

test('runAndRollBack shows the application its usual behaviour, and keeps nothing', async () => {
  const seen = await transactions.runAndRollBack(async () => {
    insert(1);
    errorOf(() => insert(1));
    await tick();
    errorOf(() => transactions.run(insertAndFail(9)));
    transactions.run(() => transactions.current!.afterCompletion(() => insert(2)));
    database.transaction(() => insert(3))();
    return idsIn(database);
  });

  expect([seen, stored()]).toEqual([[1, 2, 3], []]);
});

test("initializes the application's own database before another bean gets it", async () => {
  const own = await startWith([
    SqliteAutoConfiguration,
    Items,
    Schema,
    beanOf(Database, () => new Database(':memory:')),
  ]);

  expect(idsIn(own.getBean(Database))).toEqual([]);
});

test('on close, moves what is committed into the file, and keeps no part of an open transaction', async () => {
  const statement = context.getBean(Items).insert;
  statement.run(1);
  database.exec('BEGIN');
  statement.run(2);

  await context.close();
  copyFileSync(join(cwd, 'shop.db'), join(cwd, 'copy.db'));

  expect(() => statement.run(3)).toThrow('not open');
  expect([stored('copy.db'), stored()]).toEqual([[1], [1]]);
});

test("callbacks follow the outcome of the driver's own transaction in which they were added", () => {
  const seen: string[] = [];
  const inDriverTransaction = (name: string, then: () => void) =>
    database.transaction(() => {
      transactions.current!.beforeCommit(() => void seen.push(`${name} commits`));
      transactions.current!.afterCompletion((outcome) => void seen.push(`${name} ${outcome}`));
      then();
    });

  transactions.run(() => {
    expect(inDriverTransaction('a', insertAndFail(1))).toThrow(failure);
    inDriverTransaction('b', () => insert(2))();
  });

  expect(seen).toEqual(['b commits', 'a rolled-back', 'b committed']);
});

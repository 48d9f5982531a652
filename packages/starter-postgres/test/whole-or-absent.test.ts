import { setImmediate as tick } from 'node:timers/promises';
import { Component, PreDestroy, UsageError } from '@vernal/boot';
import { TransactionEndedError, Transactions } from '@vernal/starter-postgres';
import fc from 'fast-check';
import { Pool, type PoolClient, Query } from 'pg';
import Cursor from 'pg-cursor';
import { beanOf, eventually } from '../../../test/support/data.js';
import { startProxy } from '../../../test/support/proxy.js';
import { failure, gate, ignore, useShop } from './support/shop.js';

const shop = useShop();
const { insert, stored } = shop;
const nested = { propagation: 'nested' } as const;
const series = () => new Cursor('SELECT generate_series(1, 5)');

describe('a failed statement that is caught', () => {
  const slow = { text: 'INSERT INTO item SELECT 2 FROM pg_sleep(0.3)', query_timeout: 20 };

  test.each<[string, (client: PoolClient) => Promise<unknown>]>([
    ['a time-out in the client', () => shop.transactions.query(slow)],
    ['a value that cannot be sent', () => shop.transactions.query('SELECT $1::text', [{ n: 1n }])],
    ['one on the client', (client) => client.query('SELECT $1::text', [{ n: 1n }])],
    ['one with a callback', (client) => new Promise((resolve) => client.query(slow, resolve))],
    ['no query at all', (client) => client.query(null as never)],
    ['a query object', (client) => new Promise((resolve) => client.query(new Query({} as never)).on('error', resolve))],
    ['a cursor', (client) => client.query(new Cursor('nonsense')).read(1)],
    ['one through transactions.pool', () => shop.transactions.pool.query(slow)],
  ])('rolls the transaction back: %s', async (_, fail) => {
    const { transactions } = await shop.start();

    const run = transactions.run((client) => insert(1).then(() => fail(client).catch(ignore)));

    await expect(run).rejects.toMatchObject({ reason: 'failed-statement', cause: expect.anything() });
    expect(await stored()).toEqual([]);
  });

  test("is forgiven by the work's own rollback to an earlier savepoint, but not to a later one", async () => {
    const { transactions } = await shop.start();
    const runAll = (...statements: unknown[]) =>
      transactions.run(async (client) => {
        for (const statement of statements) await client.query(statement as string).catch(ignore);
      });

    await runAll('INSERT INTO item VALUES (1)', 'SAVEPOINT a', 'nonsense', 'ROLLBACK TO a');
    const later = runAll('INSERT INTO item VALUES (2)', {}, 'SAVEPOINT a', 'ROLLBACK TO a');

    await expect(later).rejects.toMatchObject({ reason: 'failed-statement' });
    expect(await stored()).toEqual([1]);
  });
});

describe('SQL that would end the transaction', () => {
  test.each(['COMMIT', 'end;', '/* a /* b */ */ ROLLBACK', 'COMMIT AND CHAIN', "SELECT 'a'; -- b\nCOMMIT; SELECT 1"])(
    'is refused: %j',
    async (sql) => {
      const { transactions } = await shop.start();

      const run = transactions.run(async (client) => {
        await insert(1);
        await expect(client.query(sql)).rejects.toThrow(UsageError);
        await insert(2);
      });

      await expect(run).rejects.toMatchObject({ reason: 'failed-statement' });
      expect(await stored()).toEqual([]);
    },
  );

  test('is told apart from the same words in quotes, comments and function bodies', async () => {
    const { transactions } = await shop.start();
    const text = fc
      .array(fc.constantFrom('; COMMIT', ';', "'", '"', '\\', '--', '\n', '$', 'e', ' '))
      .map((it) => it.join(''));
    const statement = text.chain((it) =>
      fc.constantFrom(
        `SELECT '${it.replaceAll("'", "''")}'`,
        `SELECT E'${it.replace(/['\\]/g, '\\$&')}'`,
        `SELECT $q$${it}$q$`,
        `SELECT 1 AS "a${it.replaceAll('"', '""')}"`,
        `SELECT 1 /* /* ${it} */ ${it} */`,
        'DO $$ BEGIN PERFORM 1; END $$',
        'CREATE OR REPLACE FUNCTION one() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; END',
      ),
    );

    await fc.assert(
      fc.asyncProperty(fc.array(statement, { minLength: 1, maxLength: 3 }), async (statements) => {
        const sql = statements.join('; ');
        await transactions.run(() => transactions.query(sql));
        await expect(transactions.run(() => transactions.query(`${sql}; COMMIT`))).rejects.toThrow(UsageError);
      }),
      { seed: 12, numRuns: 60 },
    );
  });
});

describe('a savepoint', () => {
  test("does not undo a sibling's statements on the client", async () => {
    const { transactions } = await shop.start();

    await transactions.run((client) =>
      Promise.all([
        transactions.run(() => insert(9).then(() => Promise.reject(failure)), nested).catch(ignore),
        client.query('INSERT INTO item VALUES (1)').then(() => client.query('INSERT INTO item VALUES (2)')),
      ]),
    );

    expect(await stored()).toEqual([1, 2]);
  });

  test('undoes what its own work did on the outer client', async () => {
    const { transactions } = await shop.start();

    await transactions.run(async (client) => {
      const work = () => client.query('INSERT INTO item VALUES (9)').then(() => Promise.reject(failure));
      await transactions.run(work, nested).catch(ignore);
      await insert(1);
    });

    expect(await stored()).toEqual([1]);
  });
});

describe('a cursor', () => {
  test('has callbacks that are still in the transaction', async () => {
    const { transactions } = await shop.start();

    const run = transactions.run(async (client) => {
      await new Promise((resolve) => client.query(series()).read(9, () => resolve(insert(1))));
      throw failure;
    });

    await expect(run).rejects.toBe(failure);
    expect(await stored()).toEqual([]);
  });

  test('is closed by a rollback, of a savepoint too', async () => {
    const { transactions } = await shop.start();
    const readAndFail = (client: PoolClient) =>
      client
        .query(series())
        .read(2)
        .then(() => Promise.reject(failure));

    await expect(transactions.run(readAndFail)).rejects.toBe(failure);
    await transactions.run(() => transactions.run(readAndFail, nested).catch(() => insert(1)));

    expect(await stored()).toEqual([1]);
  });
});

test('neither an abandoned cursor, an abandoned BEGIN nor a frozen server keeps a transaction from ending', async () => {
  const proxy = await startProxy(shop.server);
  const { transactions: frozen, pool } = await shop.start({ DATABASE_URL: proxy.url });
  const { transactions } = await shop.start();

  const results = await Promise.allSettled([
    transactions.run((client) => insert(1).then(() => client.query(series()).read(2))),
    transactions.run((client) => insert(2).then(() => client.query('BEGIN'))),
    frozen.run(() => Promise.resolve(proxy.freeze()).then(() => Promise.reject(failure))),
  ]);

  const unfinished = { reason: { reason: 'unfinished-statement' } };
  expect(results).toMatchObject([unfinished, unfinished, { reason: failure }]);
  expect([await stored(), pool.totalCount, shop.pool.totalCount]).toEqual([[], 0, 0]);
});

describe('when the context closes', () => {
  test('an open transaction finishes first', async () => {
    const { transactions, context } = await shop.start();
    const [begun, resumed] = [gate(), gate()];
    const run = transactions.run(async () => {
      await insert(1).then(begun.open);
      await resumed.opened;
      await insert(2);
    });
    await begun.opened;

    const closed = context.close();
    await tick().then(resumed.open);
    await Promise.all([run, closed]);

    expect([await stored(), context.shutdownProblems]).toEqual([[1, 2], []]);
  });

  test('one that overruns is rolled back, and its later queries do not reach a pool that is still open', async () => {
    const own = new Pool({ connectionString: shop.server.url });
    const settings = { 'vernal.lifecycle.timeout-per-shutdown-phase': '50ms' };
    const { transactions, context } = await shop.start(settings, [beanOf(Pool, () => own)]);
    const [begun, resumed] = [gate(), gate()];
    let late!: Promise<unknown>;
    const run = transactions.run(() => {
      late = resumed.opened.then(() => insert(2));
      return Promise.all([insert(1).then(begun.open), late]);
    });
    await begun.opened;

    await Promise.all([context.close(), expect(run).rejects.toMatchObject({ reason: 'context-closed' })]);
    resumed.open();

    await expect(late).rejects.toThrow(TransactionEndedError);
    expect(context.shutdownProblems[0]!.message).toContain('A PostgreSQL transaction did not finish');
    expect(await stored()).toEqual([]);
    await own.end();
  });

  test('one that awaits the close is rolled back', async () => {
    const { transactions, context } = await shop.start();

    const run = transactions.run(() => insert(1).then(() => context.close()));

    await expect(run).rejects.toMatchObject({ reason: 'context-closed' });
    await context.closed;
    expect([await stored(), context.shutdownProblems]).toEqual([[], []]);
  });

  test('a destroy hook can still run one', async () => {
    @Component()
    class Buffer {
      constructor(readonly transactions: Transactions) {}
      @PreDestroy() flush() {
        void this.transactions.run(() => insert(1).then(() => insert(2)));
      }
    }

    await (await shop.start({}, [Buffer])).context.close();

    expect(await stored()).toEqual([1, 2]);
  });

  test('the pool closes a connection whose server is frozen, and reports it', async () => {
    const proxy = await startProxy(shop.server);
    const { pool, context } = await shop.start({
      DATABASE_URL: proxy.url,
      'vernal.lifecycle.timeout-per-shutdown-phase': '200ms',
    });
    await pool.query('SELECT 1');
    proxy.freeze();

    await Promise.all([expect(pool.query('SELECT 1')).rejects.toThrow('Connection terminated'), context.close()]);

    expect(context.shutdownProblems).toHaveLength(1);
    await eventually(() => expect(pool.ended).toBe(true));
  });
});

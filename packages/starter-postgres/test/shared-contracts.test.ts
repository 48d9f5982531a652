import { DatabaseInitializer, SqlDatabase, TransactionManager } from '@vernal/autoconfigure/data';
import { Component, Order, PostConstruct, UsageError } from '@vernal/boot';
import { Pool, Transactions } from '@vernal/starter-postgres';
import { beanOf, eventually } from '../../../test/support/data.js';
import { failure, gate, ignore, useShop } from './support/shop.js';

const shop = useShop();
const { insert, stored } = shop;
const fail = () => Promise.reject(failure);

describe('callbacks', () => {
  test('run before the commit inside the transaction, and after it outside, in order', async () => {
    const { transactions, context } = await shop.start();
    const seen: unknown[] = [];
    const note = (name: string) => async (outcome?: string) =>
      seen.push([name, outcome, transactions.isActive, await stored()]);

    await transactions.run(async () => {
      const current = context.getBean(TransactionManager).current!;
      current.afterCompletion(note('second'));
      current.afterCompletion(fail);
      current.afterCompletion(() => insert(2));
      current.afterCompletion(note('first'), -1);
      current.beforeCommit(() => insert(1).then(() => current.beforeCommit(note('before'))));
    });

    expect(seen).toEqual([
      ['before', undefined, true, []],
      ['first', 'committed', false, [1]],
      ['second', 'committed', false, [1]],
    ]);
    expect(await stored()).toEqual([1, 2]);
  });

  test('learn of the rollback of their savepoint, or of the transaction around it', async () => {
    const { transactions } = await shop.start();
    const seen: string[] = [];
    const nested = (name: string, then: () => unknown) =>
      transactions.run(
        () => {
          transactions.current!.beforeCommit(() => seen.push(`${name} commits`));
          transactions.current!.afterCompletion((outcome) => seen.push(`${name} ${outcome}`));
          return then();
        },
        { propagation: 'nested' },
      );

    await nested('a', () => nested('b', () => nested('c', ignore).then(fail)).catch(ignore));

    expect(seen).toEqual(['a commits', 'a committed', 'b rolled-back', 'c rolled-back']);
  });

  test.each(['afterCompletion', 'beforeCommit'] as const)(
    "never report a commit through %s for what a library's own transaction has undone",
    async (phase) => {
      const { transactions } = await shop.start();
      const callback = jest.fn();
      const inLibraryTransaction = async (end: string, work: () => void) => {
        const client = await transactions.pool.connect();
        await client.query('BEGIN');
        work();
        await client.query(end).finally(() => client.release());
      };
      const register = () => transactions.current![phase](callback);

      await expect(transactions.run(() => inLibraryTransaction('ROLLBACK', register))).rejects.toMatchObject({
        reason: 'shared-savepoint',
      });
      expect(callback.mock.calls).toEqual(phase === 'beforeCommit' ? [] : [['rolled-back']]);

      callback.mockClear();
      await transactions.run(async () => {
        await inLibraryTransaction('COMMIT', register);
        await inLibraryTransaction('ROLLBACK', ignore);
      });
      expect(callback.mock.calls).toEqual(phase === 'beforeCommit' ? [[]] : [['committed']]);
    },
  );

  test('roll the transaction back by throwing before the commit', async () => {
    const { transactions } = await shop.start();

    await expect(transactions.run(() => insert(1).then(() => transactions.current!.beforeCommit(fail)))).rejects.toBe(
      failure,
    );

    expect(await stored()).toEqual([]);
  });
});

test('a transaction whose connection was closed between statements fails with the reason', async () => {
  const { transactions } = await shop.start();

  const run = transactions.run(async (client) => {
    const ended = new Promise((resolve) => client.once('end', resolve));
    await client.query("SET LOCAL idle_in_transaction_session_timeout = '200ms'");
    await ended;
  });

  await expect(run).rejects.toMatchObject({ code: '25P03' });
});

test('the log explains a requires-new transaction that waits for the connection of the one around it', async () => {
  const { pool } = await shop.start({ 'vernal.datasource.hikari.maximum-pool-size': 1 });
  const logger = { warn: jest.fn(), error: jest.fn() };
  const transactions = new Transactions(pool, logger);

  const run = transactions.run(() => {
    pool.options.connectionTimeoutMillis = 10;
    return transactions.run(ignore, { propagation: 'requires-new' });
  });

  await expect(run).rejects.toThrow(/timeout/);
  expect(logger.warn.mock.calls).toEqual([[expect.stringMatching(/requires-new.*maximum-pool-size/)]]);
});

describe('SqlDatabase', () => {
  test("runs a statement outside the caller's transaction", async () => {
    const { transactions, context } = await shop.start();
    const write = () => context.getBean(SqlDatabase).query('INSERT INTO item VALUES ($1) RETURNING id', [1]);

    const run = transactions.run(async () => {
      expect(await write()).toEqual([{ id: 1 }]);
      throw failure;
    });

    await expect(run).rejects.toBe(failure);
    expect(await stored()).toEqual([1]);
  });

  test('lets heartbeats share one connection beyond a pool that is in use', async () => {
    const { transactions, context } = await shop.start({ 'vernal.datasource.hikari.maximum-pool-size': 1 });
    const beat = () => context.getBean(SqlDatabase).queryWithoutWaiting('SELECT pg_backend_pid() AS pid');

    const rows = await transactions.run(() => Promise.all([beat(), beat(), beat()]));

    expect(new Set(rows.flat().map(({ pid }) => pid)).size).toBe(1);
  });

  test('frees the connection of a heartbeat that gets no answer, on the server too', async () => {
    const { pool, context } = await shop.start();

    await expect(context.getBean(SqlDatabase).queryWithoutWaiting('SELECT pg_sleep(600)')).rejects.toThrow(/timeout/);

    expect(pool.totalCount).toBe(0);
    await eventually(async () =>
      expect(await shop.observe("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).toEqual([]),
    );
  });

  test('gives a session no time-out, and keeps nothing of it', async () => {
    const settings = { 'vernal.datasource.statement-timeout': '1s', 'vernal.datasource.query-timeout': '1s' };
    const { context, pool } = await shop.start(settings);

    await context
      .getBean(SqlDatabase)
      .withSession((session) => session.execute('BEGIN; INSERT INTO item SELECT 1 FROM pg_sleep(1.1)'));

    expect(await stored()).toEqual([]);
    expect((await pool.query('SHOW statement_timeout')).rows).toEqual([{ statement_timeout: '1s' }]);
  });
});

describe('a DatabaseInitializer', () => {
  @Component()
  @Order(2)
  class Second extends DatabaseInitializer {
    initialize = (database: SqlDatabase) => database.query('INSERT INTO item SELECT max(id) + 1 FROM item');
  }

  @Component()
  @Order(1)
  class First extends DatabaseInitializer {
    @PostConstruct() async load() {}
    initialize = (database: SqlDatabase) => database.query('INSERT INTO item VALUES (1)');
  }

  @Component({ inject: [Pool], lazy: false })
  class Reader {
    rows: unknown;
    constructor(private readonly pool: Pool) {}
    @PostConstruct() async read() {
      this.rows = (await this.pool.query('SELECT id FROM item ORDER BY id')).rows;
    }
  }

  const own = beanOf(Pool, () => new Pool({ connectionString: shop.server.url }), 'end');

  test.each([
    ["the starter's pool", []],
    ["the application's pool", [own]],
  ])('runs once on %s before another bean gets it', async (_, imports) => {
    const { context } = await shop.start({}, [Reader, Second, First, ...imports]);

    expect([context.getBean(Reader).rows, await stored()]).toEqual([
      [{ id: 1 }, { id: 2 }],
      [1, 2],
    ]);
  });

  test('runs although beans are lazy', async () => {
    await shop.start({ 'vernal.main.lazy-initialization': true }, [First]);

    expect(await stored()).toEqual([1]);
  });

  test('fails the start by throwing, or by injecting the pool', async () => {
    @Component({ inject: [Pool] })
    class Circular extends DatabaseInitializer {
      initialize() {}
    }

    await expect(shop.start({}, [beanOf(DatabaseInitializer, () => ({ initialize: fail }))])).rejects.toThrow(
      'out of stock',
    );
    await expect(shop.start({}, [Circular])).rejects.toThrow(/Circular/);
  });
});

describe('runAndRollBack', () => {
  test('shows the application its usual behaviour, and keeps nothing', async () => {
    const { transactions, pool } = await shop.start();
    const { opened, open } = gate();
    const fromElsewhere = opened.then(() => insert(6));

    const seen = await transactions.runAndRollBack(async () => {
      expect(transactions.isActive).toBe(false);
      await pool.query('INSERT INTO item VALUES (1)');
      await expect(insert(1)).rejects.toMatchObject({ code: '23505' });
      await transactions.run(() => insert(9).then(fail)).catch(ignore);
      await expect(transactions.run(() => insert(9), { readOnly: true })).rejects.toMatchObject({ code: '25006' });
      const work = async () => {
        await insert(2);
        await transactions.run(() => insert(3), { propagation: 'requires-new' });
        await transactions.outside(() => insert(4));
        transactions.current!.afterCompletion(() => insert(5));
      };
      await transactions.run(work, { isolation: 'serializable' });
      await Promise.all([open(), fromElsewhere]);
      return (await transactions.query('SELECT id FROM item ORDER BY id')).rows.map(({ id }) => id);
    });

    expect(seen).toEqual([1, 2, 3, 4, 5, 6]);
    await insert(7);
    expect(await stored()).toEqual([7]);
  });

  test('passes an error on, and refuses a second test at the same time', async () => {
    const { transactions } = await shop.start();

    await expect(
      transactions.runAndRollBack(() => insert(1).then(() => transactions.runAndRollBack(ignore))),
    ).rejects.toThrow(UsageError);

    expect(await stored()).toEqual([]);
  });
});

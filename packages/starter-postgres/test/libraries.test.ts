import { setImmediate as tick } from 'node:timers/promises';
import { PrismaPg } from '@prisma/adapter-pg';
import { Transactions } from '@vernal/starter-postgres';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import { Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import { DataSource, EntitySchema } from 'typeorm';
import { failure, ignore, useShop } from './support/shop.js';

const shop = useShop();
const { stored } = shop;

type Insert = (id: number) => PromiseLike<unknown>;

interface Library {
  /** It returns what the library does, which for Drizzle is a lazy query. */
  insert: Insert;
  transaction(work: (insert: Insert) => Promise<unknown>, isSerializable?: boolean): Promise<unknown>;
  close?(): Promise<unknown>;
}

const libraries: Record<string, (pool: pg.Pool) => Library | Promise<Library>> = {
  Kysely(pool) {
    const db = new Kysely<{ item: { id: number } }>({ dialect: new PostgresDialect({ pool }) });
    const insertOn = (on: typeof db) => (id: number) => on.insertInto('item').values({ id }).execute();
    return {
      insert: insertOn(db),
      transaction(work, isSerializable) {
        const builder = isSerializable ? db.transaction().setIsolationLevel('serializable') : db.transaction();
        return builder.execute((trx) => work(insertOn(trx)));
      },
      close: () => db.destroy(),
    };
  },

  Drizzle(pool) {
    const [db, item] = [drizzle(pool), pgTable('item', { id: integer() })];
    return {
      insert: (id) => db.insert(item).values({ id }),
      transaction: (work, isSerializable) =>
        db.transaction(
          (tx) => work((id) => tx.insert(item).values({ id })),
          isSerializable ? { isolationLevel: 'serializable' } : undefined,
        ),
    };
  },

  async TypeORM(pool) {
    const item = new EntitySchema({ name: 'item', columns: { id: { type: Number, primary: true } } });
    const driver = {
      ...pg,
      Pool: function () {
        return pool;
      },
    };
    const source = await new DataSource({ type: 'postgres', driver, entities: [item] }).initialize();
    return {
      // `save` sends a BEGIN and a COMMIT of its own.
      insert: (id) => source.manager.save(item, { id }),
      transaction(work, isSerializable) {
        const run = (manager: DataSource['manager']) => work((id) => manager.save(item, { id }));
        return isSerializable ? source.transaction('SERIALIZABLE', run) : source.transaction(run);
      },
      close: () => source.destroy(),
    };
  },

  // The calls that a Prisma client makes on its adapter.
  async "Prisma's adapter"(pool) {
    const adapter = await new PrismaPg(pool).connect();
    const execute = (on: Pick<typeof adapter, 'executeRaw'>, sql: string) =>
      on.executeRaw({ sql, args: [], argTypes: [] });
    return {
      insert: (id) => execute(adapter, `INSERT INTO item VALUES (${id})`),
      async transaction(work, isSerializable) {
        const tx = await adapter.startTransaction(isSerializable ? 'SERIALIZABLE' : undefined);
        try {
          await work((id) => execute(tx, `INSERT INTO item VALUES (${id})`));
          await execute(tx, 'COMMIT').then(() => tx.commit());
        } catch (error) {
          await execute(tx, 'ROLLBACK').finally(() => tx.rollback());
          throw error;
        }
      },
      close: () => adapter.dispose(),
    };
  },
};

describe.each(Object.keys(libraries))('%s on transactions.pool', (name) => {
  let transactions: Transactions;
  let db: Library;
  const fail = () => Promise.reject(failure);
  const insertAndFail = (id: number) => async (insert: Insert) => insert(id).then(fail);

  beforeEach(async () => {
    ({ transactions } = await shop.start({ 'vernal.datasource.hikari.maximum-pool-size': 3 }));
    db = await libraries[name]!(transactions.pool);
  });
  afterEach(() => expect(shop.pool.idleCount).toBe(shop.pool.totalCount));

  test("joins the caller's transaction, with its own transactions too", async () => {
    const write = (id: number) => db.insert(id).then(() => db.transaction(async (insert) => insert(id + 1)));

    await transactions.run(() => write(1));
    await expect(transactions.run(() => write(3).then(fail))).rejects.toBe(failure);

    expect(await stored()).toEqual([1, 2]);
  });

  test('works as on the real pool outside a transaction, and cannot end it', async () => {
    await db.insert(1);
    await db.transaction(insertAndFail(2)).catch(ignore);
    await db.close?.();

    await shop.insert(3);
    expect(await stored()).toEqual([1, 3]);
  });

  test('undoes only those of its overlapping transactions that fail', async () => {
    await transactions.run(() =>
      Promise.allSettled([
        db.transaction(insertAndFail(1)),
        db.insert(2),
        db.transaction(async (insert) => insert(3)),
        db.transaction(async (insert) => insert(4).then(() => insert(-1e12))),
        shop.insert(5),
      ]),
    );

    expect(await stored()).toEqual([2, 3, 5]);
  });

  test('lets its transaction wait for other code, whose writes it never undoes in silence', async () => {
    const useBoth = (id: number) => async (insert: Insert) => {
      await insert(id);
      await db.insert(id + 1);
      await transactions.run(() => insert(id + 2), { propagation: 'nested' });
    };

    await transactions.run(() => db.transaction(useBoth(1)));
    const run = transactions.run(() => db.transaction((insert) => useBoth(4)(insert).then(fail)).catch(ignore));

    await expect(run).rejects.toMatchObject({ reason: 'shared-savepoint' });
    expect(await stored()).toEqual([1, 2, 3]);
  });

  test('gets the isolation level that it asks for, or an error', async () => {
    const serializable = (id: number) => () => db.transaction(async (insert) => insert(id), true);

    await transactions.run(serializable(1), { isolation: 'serializable' });
    await expect(transactions.run(serializable(2))).rejects.toThrow(/isolation level/i);

    expect(await stored()).toEqual([1]);
  });

  test('keeps a query that is returned unawaited where it was made', async () => {
    const run = transactions.run(async () => {
      await transactions.run(() => db.insert(1));
      await transactions.run(() => db.insert(2), { propagation: 'requires-new' });
      await transactions.outside(() => db.insert(3));
      throw failure;
    });

    await expect(run).rejects.toBe(failure);
    expect(await stored()).toEqual([2, 3]);
  });

  test('keeps concurrent callers apart', async () => {
    const ids = Array.from({ length: 30 }, (_, id) => id);
    const request = async (id: number) => {
      await tick();
      await db.insert(id);
      if (id % 3 === 1) throw failure;
    };

    await Promise.allSettled(ids.map((id) => (id % 3 === 2 ? request(id) : transactions.run(() => request(id)))));

    expect(await stored()).toEqual(ids.filter((id) => id % 3 !== 1));
  });

  test('is refused once the transaction has ended', async () => {
    const [late] = await transactions.run(() => [
      new Promise((resolve) => transactions.current!.afterCompletion(resolve)).then(() => db.insert(1)),
    ]);

    await expect(late).rejects.toThrow();
    expect(await stored()).toEqual([]);
  });

  test('leaves nothing behind in a test that is rolled back', async () => {
    await transactions.runAndRollBack(async () => {
      await db.insert(1);
      await db.transaction(async (insert) => insert(2), true);
      await db.transaction(insertAndFail(3)).catch(ignore);
      expect((await shop.pool.query('SELECT id FROM item')).rows).toEqual([{ id: 1 }, { id: 2 }]);
    });

    expect(await stored()).toEqual([]);
  });
});

test("transactions.pool passes on the real pool's events and counts", async () => {
  const { transactions, pool } = await shop.start();
  const connected = jest.fn();

  await transactions.pool.on('connect', connected).query('SELECT 1');

  expect([connected.mock.calls.length, transactions.pool.totalCount, pool.totalCount]).toEqual([1, 1, 1]);
});

test('the plain Pool stays out of a transaction, with one warning unless it is used under outside()', async () => {
  const { pool } = await shop.start();
  const logger = { warn: jest.fn(), error: jest.fn() };
  const transactions = new Transactions(pool, logger);

  const run = transactions.run(async () => {
    await transactions.outside(() => pool.query('INSERT INTO item VALUES (1)'));
    await transactions.run(() => transactions.pool.query('SELECT 1'), { propagation: 'requires-new' });
    expect(logger.warn).not.toHaveBeenCalled();
    await pool.query('INSERT INTO item VALUES (2)');
    (await pool.connect()).release();
    throw failure;
  });

  await expect(run).rejects.toBe(failure);
  expect(await stored()).toEqual([1, 2]);
  expect(logger.warn.mock.calls).toEqual([[expect.stringContaining('transactions.pool'), expect.anything()]]);
});

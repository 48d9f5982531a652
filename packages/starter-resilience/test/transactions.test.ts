import { Bean, Component, Configuration } from '@vernal/boot';
import { Pool, PostgresAutoConfiguration, Transactional, Transactions } from '@vernal/starter-postgres';
import { Retryable } from '@vernal/starter-resilience';
import { SqliteAutoConfiguration, SqliteTransactions } from '@vernal/starter-sqlite';
import { type PostgresServer, startPostgres } from '../../../test/support/servers.js';
import { fail, failure, start } from './support.js';

describe('PostgreSQL', () => {
  let server: PostgresServer;
  beforeAll(async () => void (server = await startPostgres()));

  @Component({ inject: [Transactions] })
  class Orders {
    constructor(readonly transactions: Transactions) {}

    @Transactional() @Retryable({ delay: 0 }) async joined(work: () => unknown) {
      await this.#insertAnd(work);
    }
    @Retryable({ delay: 0 }) @Transactional({ propagation: 'nested' }) async nested(work: () => unknown) {
      await this.#insertAnd(work);
    }
    @Retryable({ delay: 0 }) @Transactional({ propagation: 'requires-new' }) async own(work: () => unknown) {
      await this.#insertAnd(work);
    }
    @Retryable({ delay: 0 }) async plain(work: () => unknown) {
      await work();
    }
    async #insertAnd(work: () => unknown) {
      await this.transactions.query('INSERT INTO item VALUES (1)');
      await work();
    }
  }

  async function startOrders() {
    const { bean } = await start(Orders, { DATABASE_URL: server.url }, [PostgresAutoConfiguration]);
    const { transactions } = bean;
    await transactions.query('DROP TABLE IF EXISTS item; CREATE TABLE item (id int)');
    const count = async () => (await transactions.query('SELECT * FROM item')).rowCount;
    return { bean, transactions, count, failsOnce: jest.fn().mockRejectedValueOnce(failure) };
  }

  test('each attempt has a new transaction, whichever decorator is written first', async () => {
    const { bean, count, failsOnce } = await startOrders();
    await bean.joined(failsOnce);

    expect([failsOnce.mock.calls.length, await count()]).toEqual([2, 1]);
  });

  test("a failure that rules out the caller's commit is left to the caller's retry", async () => {
    const { bean, transactions, count, failsOnce } = await startOrders();
    const [failing, badQuery] = [jest.fn(fail), jest.fn(() => transactions.query('SELECT 1 / 0'))];

    await expect(transactions.run(() => bean.joined(failing))).rejects.toBe(failure);
    await expect(transactions.run(() => bean.plain(badQuery))).rejects.toThrow('division by zero');
    expect([failing.mock.calls.length, badQuery.mock.calls.length]).toEqual([1, 1]);
    await bean.own(() => bean.joined(failsOnce));
    expect([failsOnce.mock.calls.length, await count()]).toEqual([2, 2]);
  });

  test.each([
    ['nested', 1],
    ['own', 1],
    ['plain', 0],
  ] as const)("%s() is retried inside the caller's transaction", async (method, rows) => {
    const { bean, transactions, count, failsOnce } = await startOrders();
    await transactions.run(() => bean[method](failsOnce));

    expect([failsOnce.mock.calls.length, await count()]).toEqual([2, rows]);
  });

  test('a transaction whose commit got no answer is not repeated', async () => {
    const { bean, transactions } = await startOrders();
    await transactions.query(`
      CREATE FUNCTION hang_up() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN PERFORM pg_terminate_backend(pg_backend_pid()); PERFORM pg_sleep(5); RETURN NULL; END';
      CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON item INITIALLY DEFERRED
        FOR EACH ROW EXECUTE FUNCTION hang_up()`);
    const work = jest.fn();

    await expect(bean.joined(work)).rejects.toThrow(/terminat/);
    expect(work).toHaveBeenCalledTimes(1);
  });

  test('the pool can depend on a method that is retried', async () => {
    const fetchUrl = jest.fn().mockRejectedValueOnce(failure).mockResolvedValue(server.url);
    @Configuration()
    class Database {
      @Retryable({ delay: 1 }) async url(): Promise<string> {
        return fetchUrl();
      }
      @Bean(Pool, { destroyMethod: 'end' }) async pool() {
        return new Pool({ connectionString: await this.url() });
      }
    }
    const { context } = await start(Database, {}, [PostgresAutoConfiguration]);

    expect((await context.getBean(Transactions).query('SELECT 1')).rowCount).toBe(1);
  });
});

test("SQLite retries a sync transaction, unless it has joined the caller's", async () => {
  @Component()
  class Orders {
    attempts = 0;
    @Retryable({ delay: 0 }) @Transactional() place(): void {
      this.attempts++;
      throw failure;
    }
  }
  const { bean, context } = await start(Orders, { 'vernal.sqlite.path': ':memory:' }, [SqliteAutoConfiguration]);

  expect(() => bean.place()).toThrow(failure);
  expect(bean.attempts).toBe(4);
  expect(() => context.getBean(SqliteTransactions).run(() => bean.place())).toThrow(failure);
  expect(bean.attempts).toBe(5);
});

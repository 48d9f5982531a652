import type { ApplicationContext, Class } from '@vernal/boot';
import { Pool, PostgresAutoConfiguration, Transactions } from '@vernal/starter-postgres';
import { Client } from 'pg';
import { startWith } from '../../../../test/support/data.js';
import { type PostgresServer, startPostgres } from '../../../../test/support/servers.js';

export const failure = new Error('out of stock');
export const ignore = () => {};

export function gate() {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

/** Starts a server for the test file, with a table `item` that is emptied before each test. */
export function useShop() {
  let observer: Client;
  const shop = {
    server: undefined as unknown as PostgresServer,
    context: undefined as unknown as ApplicationContext,
    transactions: undefined as unknown as Transactions,
    pool: undefined as unknown as Pool,

    async start(settings = {}, imports: Class[] = []) {
      const all = { DATABASE_URL: shop.server.url, ...settings };
      shop.context = await startWith([PostgresAutoConfiguration, ...imports], all);
      [shop.transactions, shop.pool] = [shop.context.getBean(Transactions), shop.context.getBean(Pool)];
      return shop;
    },
    insert: (id: number) => shop.transactions.query('INSERT INTO item VALUES ($1)', [id]),
    /** Runs SQL on a connection that is not the application's. */
    observe: async (sql: string) => (await observer.query(sql)).rows,
    /** What is committed. */
    stored: async () => (await shop.observe('SELECT id FROM item ORDER BY id')).map(({ id }) => id),
  };

  beforeAll(async () => {
    shop.server = await startPostgres();
    observer = new Client({ connectionString: shop.server.url }).on('error', ignore);
    await observer.connect();
    await observer.query('CREATE TABLE item (id int PRIMARY KEY)');
  });
  beforeEach(() => observer.query('TRUNCATE item'));
  afterAll(() => observer.end());
  return shop;
}

import { Observations } from '@vernal/autoconfigure';
import { SqliteAutoConfiguration, SqliteTransactions } from '@vernal/starter-sqlite';
import Cursor from 'pg-cursor';
import { startWith } from '../../../test/support/data.js';
import { Recorder, recording } from '../../../test/support/observations.js';
import { failure, useShop } from './support/shop.js';

const shop = useShop();

async function start(settings = {}) {
  const { context, pool, transactions } = await shop.start(settings, recording);
  const recorder = context.getBean(Recorder);
  const operation = context.getBean(Observations).operation({ name: 'work', description: 'Work.' });
  const within = <T>(spanName: string, work: () => T) => operation.observe({ spanName }, work);
  const queries = () => recorder.all('db.queries').map((it) => `${it.parent}: ${it.attributes['db.query.text']}`);
  return { context, pool, transactions, recorder, within, queries };
}

test('each query of a transaction belongs to the code that sent it', async () => {
  const { transactions, within, queries, recorder } = await start();
  await within('request', () =>
    transactions.run(async () => {
      await Promise.all([within('a', () => shop.insert(1)), within('b', () => shop.insert(2))]);
      await shop.insert(3);
    }),
  );
  expect(queries()).toEqual([
    'transaction: BEGIN',
    ...['a', 'b', 'transaction'].map((parent) => `${parent}: INSERT INTO item VALUES ($1)`),
    'transaction: COMMIT',
  ]);
  expect(recorder.all('db.transactions')).toMatchObject([
    { parent: 'request', labels: { system: 'postgresql', outcome: 'committed' }, hasFailed: false },
  ]);
});

test('a failed query and its rollback are reported with their error', async () => {
  const { transactions, recorder } = await start();
  await expect(transactions.run(() => transactions.query('select 1 / 0'))).rejects.toThrow('division by zero');
  expect(recorder.all('db.queries')[1]).toMatchObject({
    labels: { pool: 'pool', operation: 'SELECT' },
    attributes: { 'db.system.name': 'postgresql', 'db.response.status_code': '22012', 'server.address': '127.0.0.1' },
    errorName: 'DatabaseError',
  });
  expect(recorder.all('db.transactions')).toMatchObject([{ labels: { outcome: 'rolled-back' }, hasFailed: true }]);
});

test('queries that wait for one connection keep their own parents', async () => {
  const { pool, within, queries } = await start({ 'vernal.datasource.hikari.maximum-pool-size': 1 });
  await Promise.all(['a', 'b', 'c'].map((name) => within(name, () => pool.query(`SELECT 1 AS ${name}`))));
  expect(queries()).toEqual(['a: SELECT ? AS a', 'b: SELECT ? AS b', 'c: SELECT ? AS c']);
});

test('every form of query works, and is reported once', async () => {
  const { pool, recorder } = await start();
  const client = await pool.connect();
  const text = 'SELECT 1 AS one';
  const results = [
    (await client.query({ text })).rows,
    await new Promise((resolve) => client.query(text, (_, { rows }) => resolve(rows))),
    await new Promise((resolve) => {
      void client.query({ text, callback: (_: unknown, { rows }: { rows: unknown }) => resolve(rows) } as never);
    }),
    await client.query(new Cursor(text)).read(2),
  ];
  await client.query(text);
  client.release();
  expect(results).toEqual(Array(4).fill([{ one: 1 }]));
  expect(recorder.all('db.queries').map(({ labels }) => labels.operation)).toEqual(Array(5).fill('SELECT'));
});

test('no literal reaches a trace', async () => {
  const { pool, queries } = await start();
  await pool.query(
    `/* it's */ SELECT 'se''cret', E'se\\'cret', $x$secret$x$, $$secret$$, 4.2 AS "a'1", $1::int b2`,
    [7],
  );
  await pool.query(`SELECT '${'secret'.repeat(1000)}'`);
  expect(queries()).toEqual([`undefined: /* it's */ SELECT ?, ?, ?, ?, ? AS "a'1", $1::int b2`, 'undefined: SELECT ?']);
});

test('the pool reports its sizes, its waits and its time-outs', async () => {
  const { context, pool, recorder } = await start({
    'vernal.datasource.hikari.maximum-pool-size': 1,
    'vernal.datasource.hikari.connection-timeout': 1000,
  });
  const read = (...names: string[]) => names.map((name) => recorder.read(`hikaricp.connections${name}`));
  const client = await pool.connect();
  const waiting = pool.query('SELECT 1');
  expect(read('', '.active', '.idle', '.pending', '.max')).toEqual([1, 1, 0, 1, 1]);
  await expect(waiting).rejects.toThrow('timeout');
  client.release();
  expect(read('.active', '.idle', '.timeout')).toEqual([0, 1, 1]);
  expect(recorder.all('hikaricp.connections.acquire').map(({ hasFailed }) => hasFailed)).toEqual([false, true]);
  expect(recorder.all('hikaricp.connections.usage')).toHaveLength(1);
  await context.close();
  expect(read('')).toEqual([undefined]);
});

test("SQLite's transactions are reported under the same name", async () => {
  const context = await startWith([SqliteAutoConfiguration, ...recording]);
  const transactions = context.getBean(SqliteTransactions);
  transactions.run(() => transactions.run(() => 1, { propagation: 'nested' }));
  const fail = () => {
    throw failure;
  };
  expect(() => transactions.run(fail)).toThrow(failure);
  expect(context.getBean(Recorder).all('db.transactions')).toMatchObject([
    { labels: { system: 'sqlite', outcome: 'committed' } },
    { labels: { outcome: 'rolled-back' }, error: failure },
  ]);
});

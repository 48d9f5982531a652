import { setImmediate as tick } from 'node:timers/promises';
import { UsageError } from '@vernal/boot';
import {
  Pool,
  PostgresAutoConfiguration,
  TransactionEndedError,
  type TransactionOptions,
  Transactions,
} from '@vernal/starter-postgres';
import fc from 'fast-check';
import { startWith } from '../../../test/support/data.js';
import { type PostgresServer, startPostgres } from '../../../test/support/servers.js';

let server: PostgresServer;
let pool: Pool;
let transactions: Transactions;

beforeAll(async () => {
  server = await startPostgres();
});

beforeEach(async () => {
  const context = await startWith([PostgresAutoConfiguration], { DATABASE_URL: server.url });
  [pool, transactions] = [context.getBean(Pool), context.getBean(Transactions)];
  await pool.query('DROP TABLE IF EXISTS item; CREATE TABLE item (id int UNIQUE)');
});

const insert = (id: number) => transactions.query('INSERT INTO item VALUES ($1)', [id]);
const failure = new Error('out of stock');
const nested: TransactionOptions = { propagation: 'nested' };
const ignore = () => {};

async function insertAndFail(id: number) {
  await insert(id);
  throw failure;
}

/** What is committed. Every connection must be back in the pool by then. */
async function stored() {
  expect(pool.idleCount).toBe(pool.totalCount);
  return (await pool.query('SELECT id FROM item ORDER BY id')).rows.map(({ id }) => id);
}

function gate() {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

test('commits what its async calls wrote, and not before the end', async () => {
  const result = await transactions.run(async (client) => {
    await tick();
    await Promise.all([insert(1), insert(2), insert(3)]);
    await client.query('INSERT INTO item VALUES (4)');
    expect(transactions.isActive).toBe(true);
    expect((await pool.query('SELECT * FROM item')).rows).toEqual([]);
    return 'done';
  });

  expect([result, transactions.isActive]).toEqual(['done', false]);
  expect(await stored()).toEqual([1, 2, 3, 4]);
});

test('rolls back and passes the error on', async () => {
  await expect(transactions.run(() => insertAndFail(1))).rejects.toBe(failure);

  expect(await stored()).toEqual([]);
});

test('keeps apart more transactions than there are connections', async () => {
  const ids = Array.from({ length: 40 }, (_, id) => id);

  await Promise.allSettled(ids.map((id) => transactions.run<unknown>(() => (id % 2 ? insertAndFail(id) : insert(id)))));

  expect(await stored()).toEqual(ids.filter((id) => id % 2 === 0));
});

test('does not report success after a failed statement was caught', async () => {
  const run = transactions.run(() => insert(1).then(() => insert(1).catch(ignore)));

  await expect(run).rejects.toMatchObject({ code: 'TRANSACTION_ROLLED_BACK', cause: { code: '23505' } });
  expect(await stored()).toEqual([]);
});

test('passes on the failure of the commit itself', async () => {
  await pool.query('CREATE TABLE late (id int UNIQUE DEFERRABLE INITIALLY DEFERRED)');

  const run = transactions.run(() => insert(1).then(() => transactions.query('INSERT INTO late VALUES (1), (1)')));

  await expect(run).rejects.toMatchObject({ code: '23505' });
  expect(await stored()).toEqual([]);
});

test('drops a connection that dies, and carries on with another', async () => {
  const run = transactions.run(async (client) => {
    await insert(1);
    const { rows } = await client.query('SELECT pg_backend_pid() AS pid');
    const ended = new Promise((resolve) => client.once('end', resolve));
    await pool.query('SELECT pg_terminate_backend($1)', [rows[0].pid]);
    await ended;
  });

  await expect(run).rejects.toThrow(/connection/);
  await transactions.run(() => insert(2));
  expect(await stored()).toEqual([2]);
});

test('sets the isolation level and refuses writes when read-only', async () => {
  const level = await transactions.run(() => transactions.query('SHOW transaction_isolation'), {
    isolation: 'repeatable-read',
  });

  expect(level.rows).toEqual([{ transaction_isolation: 'repeatable read' }]);
  await expect(transactions.run(() => insert(1), { readOnly: true })).rejects.toMatchObject({ code: '25006' });
});

test.each([{ isolation: 'strict' }, { propagation: 'new' }])('refuses the option %j', async (options) => {
  await expect(transactions.run(ignore, options as TransactionOptions)).rejects.toThrow(UsageError);
});

test('does not let its client be released', async () => {
  await expect(transactions.run((client) => client.release())).rejects.toThrow(UsageError);
});

describe('inside another transaction', () => {
  test('joins it', async () => {
    const run = transactions.run(() => transactions.run(() => insert(1)).then(() => insertAndFail(2)));

    await expect(run).rejects.toBe(failure);
    expect(await stored()).toEqual([]);
  });

  test('takes it down by failing, even if that is caught', async () => {
    const run = transactions.run(() => transactions.run(() => insertAndFail(1)).catch(ignore));

    await expect(run).rejects.toMatchObject({ reason: 'failed-participant', cause: failure });
    expect(await stored()).toEqual([]);
  });

  test('cannot change its isolation', async () => {
    const run = transactions.run(() => transactions.run(ignore, { isolation: 'serializable' }));

    await expect(run).rejects.toThrow('cannot join');
  });

  test('commits alone with requires-new', async () => {
    const run = transactions.run(async () => {
      await transactions.run(() => insert(1), { propagation: 'requires-new' });
      await insertAndFail(2);
    });

    await expect(run).rejects.toBe(failure);
    expect(await stored()).toEqual([1]);
  });

  test('recovers from a failed statement with nested, caught inside or outside', async () => {
    await transactions.run(async () => {
      await insert(1);
      await expect(transactions.run(() => insert(1), nested)).rejects.toMatchObject({ code: '23505' });
      await expect(transactions.run(() => insert(1).catch(ignore), nested)).rejects.toMatchObject({
        reason: 'failed-statement',
      });
      await insert(2);
    });

    expect(await stored()).toEqual([1, 2]);
  });

  test('undoes just the savepoints that fail, however they nest and overlap', async () => {
    type Tree = { fails: boolean; children: Tree[] };
    const treeOf = (depth: number): fc.Arbitrary<Tree> =>
      fc.record({
        fails: fc.constantFrom(false, false, true),
        children: depth ? fc.array(treeOf(depth - 1), { maxLength: 3 }) : fc.constant([]),
      });

    await fc.assert(
      fc.asyncProperty(treeOf(3), async (tree) => {
        await pool.query('DELETE FROM item');
        let next = 0;
        const survivorsOf = ({ fails, children }: Tree): Promise<number[]> =>
          transactions
            .run(async () => {
              const id = next++;
              const kept = await Promise.all([...children.map(survivorsOf), insert(id).then(() => [id])]);
              if (fails) throw failure;
              return kept.flat();
            }, nested)
            .catch((error) => (error === failure ? [] : Promise.reject(error)));

        const survivors = await survivorsOf(tree);

        expect(await stored()).toEqual(survivors.sort((a, b) => a - b));
      }),
      { seed: 6, numRuns: 30 },
    );
  });
});

describe('work that outlives its transaction', () => {
  test('is refused, whichever way it comes back', async () => {
    const { opened, open } = gate();
    const late = await transactions.run((client) => [
      opened.then(() => insert(1)),
      opened.then(() => client.query('INSERT INTO item VALUES (2)')),
      opened.then(() => transactions.run(() => insert(3))),
    ]);

    open();

    await Promise.all(late.map((work) => expect(work).rejects.toThrow(TransactionEndedError)));
    expect(await stored()).toEqual([]);
  });

  test('is not committed in part', async () => {
    const { opened, open } = gate();
    let joined!: Promise<unknown>;

    const run = transactions.run(() => {
      joined = transactions.run(() => Promise.all([insert(1), opened]).then(() => insert(2)));
    });

    await expect(run).rejects.toMatchObject({ reason: 'unfinished-participant' });
    open();
    await expect(joined).rejects.toThrow(TransactionEndedError);
    expect(await stored()).toEqual([]);
  });

  test('runs on the pool if it was started outside', async () => {
    const { opened, open } = gate();
    const [later] = await transactions.run(() => [transactions.outside(() => opened.then(() => insert(1)))]);

    open();
    await later;

    expect(await stored()).toEqual([1]);
  });

  test('is waited for if it is a query that was already made', async () => {
    await transactions.run(() => void Promise.all([insert(1), insert(2)]));

    expect(await stored()).toEqual([1, 2]);
  });
});

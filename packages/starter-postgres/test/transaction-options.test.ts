import { UsageError } from '@vernal/boot';
import { TransactionEndedError, type TransactionOptions, TransactionTimeoutError } from '@vernal/starter-postgres';
import { eventually } from '../../../test/support/data.js';
import { startProxy } from '../../../test/support/proxy.js';
import { failure, gate, ignore, useShop } from './support/shop.js';

const shop = useShop();
const { insert, stored } = shop;

// What is stored when work that writes is called inside a transaction that then fails, and when it fails alone.
test.each<[TransactionOptions['propagation'], number[] | string, number[] | string]>([
  ['required', [], []],
  ['nested', [], []],
  ['requires-new', [1, 2], []],
  ['supports', [], [1, 2]],
  ['mandatory', [], 'outside a transaction'],
  ['not-supported', [1, 2], [1, 2]],
  ['never', 'inside a transaction', [1, 2]],
])('propagation %s', async (propagation, inside, alone) => {
  const { transactions } = await shop.start();
  const write = (then = ignore) =>
    transactions.run((client) => Promise.all([insert(1), client.query('INSERT INTO item VALUES (2)')]).then(then), {
      propagation,
    });
  const fail = () => Promise.reject(failure);
  const resultOf = (run: Promise<unknown>) =>
    run.catch((error) => (error === failure ? stored() : /\w+ a transaction/.exec(error.message)?.[0]));

  expect(await resultOf(transactions.run(() => write().then(fail)))).toEqual(inside);
  await shop.observe('TRUNCATE item');
  expect(await resultOf(write(fail))).toEqual(alone);
});

describe('timeout', () => {
  test('ends a transaction whose work is waiting, and refuses its later queries', async () => {
    const { transactions } = await shop.start();
    const { opened, open } = gate();
    let late!: Promise<unknown>;

    const run = transactions.run(() => Promise.all([insert(1), (late = opened.then(() => insert(2)))]), {
      timeout: '500ms',
    });

    await expect(run).rejects.toMatchObject({ code: 'TRANSACTION_TIMEOUT', timeout: 500, outcome: 'rolled-back' });
    open();
    await expect(late).rejects.toThrow(TransactionEndedError);
    expect(await stored()).toEqual([]);
  });

  test.each(['required', 'nested'] as const)(
    'of %s work cancels its statement and undoes it all',
    async (propagation) => {
      const { transactions } = await shop.start();
      const slow = () =>
        transactions.run(() => transactions.query('SELECT pg_sleep(100)'), { propagation, timeout: 300 });

      await expect(transactions.run(() => insert(1).then(slow).catch(ignore))).rejects.toThrow(TransactionTimeoutError);

      await eventually(async () =>
        expect(await shop.observe("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).toEqual([]),
      );
      expect(await stored()).toEqual([]);
    },
  );

  test('does not claim a rollback when the COMMIT gets no answer', async () => {
    const proxy = await startProxy(shop.server);
    const { transactions } = await shop.start({ DATABASE_URL: proxy.url });
    const completed = jest.fn();

    const run = transactions.run(
      () => {
        transactions.current!.afterCompletion(completed);
        proxy.freeze();
      },
      { timeout: '1s' },
    );

    await expect(run).rejects.toMatchObject({ outcome: 'unknown' });
    expect(completed.mock.calls).toEqual([['unknown']]);
  });

  test.each(['soon', -1, NaN])('refuses %p', async (timeout) => {
    await expect((await shop.start()).transactions.run(ignore, { timeout })).rejects.toThrow(UsageError);
  });
});

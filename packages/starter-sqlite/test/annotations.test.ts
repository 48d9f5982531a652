import { setImmediate as tick } from 'node:timers/promises';
import { ApplicationContext, type Class, Component, InvalidAnnotationError, Listener, Order } from '@vernal/boot';
import { Database, SqliteAutoConfiguration, Transactional, TransactionalListener } from '@vernal/starter-sqlite';
import { runAndRollBack } from '@vernal/test';
import { failureOf, startWith } from '../../../test/support/data.js';

const failure = new Error('out of stock');

class Added {
  constructor(readonly id: number) {}
}

@Component({ inject: [Database, ApplicationContext] })
class Stock {
  constructor(
    private readonly db: Database,
    private readonly context: ApplicationContext,
  ) {
    db.exec('CREATE TABLE item (id INTEGER PRIMARY KEY)');
  }

  @Transactional() add(id: number) {
    this.db.prepare('INSERT INTO item VALUES (?)').run(id);
    void this.context.publishEvent(new Added(id));
    if (id < 0) throw failure;
    return id;
  }

  @Transactional() addLater(id: number) {
    return Promise.resolve(this.add(id));
  }

  ids() {
    return this.db.prepare('SELECT id FROM item ORDER BY id').pluck().all();
  }
}

async function start(...others: Class[]) {
  const context = await startWith([SqliteAutoConfiguration, Stock, ...others]);
  return { context, stock: context.getBean(Stock) };
}

test('a method stays sync, and one that returns a promise is rolled back and refused', async () => {
  const { stock } = await start();

  expect(stock.add(1)).toBe(1);
  expect(() => stock.add(-2)).toThrow(failure);
  expect(() => stock.addLater(3)).toThrow('must be synchronous');

  expect(stock.ids()).toEqual([1]);
});

test('listeners run in their phases before the method returns, although an async listener comes first', async () => {
  const seen: string[] = [];
  @Component({ inject: [Database, Stock], lazy: true })
  class Audit {
    constructor(
      private readonly db: Database,
      private readonly stock: Stock,
    ) {}
    @Listener(Added) @Order(-5) async slow() {
      await tick();
    }
    @TransactionalListener(Added, { phase: 'before-commit' }) check({ id }: Added) {
      seen.push(`before ${id} ${this.db.inTransaction}`);
      if (id === 13) throw failure;
    }
    @TransactionalListener(Added) copy({ id }: Added) {
      seen.push(`after ${id} ${this.db.inTransaction}`);
      if (id === 1) this.stock.add(2);
    }
    @TransactionalListener(Added, { phase: 'after-rollback' }) undo({ id }: Added) {
      seen.push(`undone ${id}`);
    }
  }
  const { stock, context } = await start(Audit);

  stock.add(1);
  expect(() => stock.add(13)).toThrow(failure);

  const expected = ['before 1 true', 'after 1 false', 'before 2 true', 'after 2 false', 'before 13 true', 'undone 13'];
  expect([seen, stock.ids()]).toEqual([expected, [1, 2]]);
  await context.close();
  expect(seen).toEqual(expected);
});

test('a test that is rolled back keeps nothing, even if it fails', async () => {
  const { stock, context } = await start();

  const test = async () => {
    stock.add(1);
    await tick();
    expect(stock.ids()).toEqual([1]);
    throw failure;
  };

  await expect(runAndRollBack(context, test)).rejects.toBe(failure);
  expect(stock.ids()).toEqual([]);
});

test('async work inside a transaction fails the start, unless the method opts out', async () => {
  @Component()
  @Transactional()
  class Import {
    async download() {}
  }
  @Component()
  class Check extends Import {
    @Transactional({ propagation: 'never' }) override async download() {}
  }
  @Component()
  class Rules {
    @TransactionalListener(Added, { phase: 'before-commit' }) async check() {}
  }

  expect((await failureOf(start(Import), InvalidAnnotationError)).reason).toContain('download() is async');
  expect((await failureOf(start(Rules), InvalidAnnotationError)).reason).toContain('must be synchronous');
  await (await start(Check)).context.getBean(Check).download();
});

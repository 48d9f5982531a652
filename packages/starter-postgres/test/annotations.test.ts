import {
  ApplicationContext,
  type Class,
  Component,
  InvalidAnnotationError,
  Listener,
  Logger,
  Order,
  PostConstruct,
  PreDestroy,
  UsageError,
} from '@vernal/boot';
import {
  Transactional,
  TransactionalListener,
  TransactionRolledBackError,
  Transactions,
  TransactionTimeoutError,
} from '@vernal/starter-postgres';
import { SqliteAutoConfiguration, SqliteTransactions } from '@vernal/starter-sqlite';
import { runAndRollBack } from '@vernal/test';
import { failureOf, startWith } from '../../../test/support/data.js';
import { startProxy } from '../../../test/support/proxy.js';
import { failure, gate, ignore, useShop } from './support/shop.js';

const shop = useShop();
const { insert, stored } = shop;
const fail = () => Promise.reject(failure);
const start = async <T>(type: Class<T>, settings = {}, others: Class[] = []) =>
  (await shop.start(settings, [type, ...others])).context.getBean(type);

describe('@Transactional', () => {
  @Component()
  class Orders {
    @Transactional() async place(id: number, then: () => unknown = ignore) {
      await insert(id);
      await then();
      return id;
    }
    @Transactional({ propagation: 'requires-new' }) async audit(id: number) {
      await insert(id);
    }
    @Transactional({ isolation: 'serializable', readOnly: true }) async modes() {
      const sql = "SELECT current_setting('transaction_isolation') AS a, current_setting('transaction_read_only') AS b";
      return (await shop.transactions.query(sql)).rows[0];
    }
    @Transactional({ timeout: '${shop.timeout:30s}' }) async hang() {
      await gate().opened;
    }
    async placeAndAudit() {
      await this.place(1, () => this.audit(2).then(fail));
    }
  }

  test('commits, rolls back, joins, and applies to calls through this', async () => {
    const orders = await start(Orders);

    await expect(orders.placeAndAudit()).rejects.toBe(failure);
    await expect(orders.place(3, () => orders.place(4, fail).catch(ignore))).rejects.toThrow(
      TransactionRolledBackError,
    );

    expect(await orders.place(5, () => orders.place(6))).toBe(5);
    expect(await stored()).toEqual([2, 5, 6]);
  });

  test('takes the options of run, with placeholders', async () => {
    const orders = await start(Orders, { 'shop.timeout': '200ms' });

    expect(await orders.modes()).toEqual({ a: 'serializable', b: 'on' });
    await expect(orders.hang()).rejects.toThrow(TransactionTimeoutError);
  });

  test('on a class covers inherited methods, and leaves sync ones sync, with or without a type', async () => {
    class Base {
      async inherited() {
        return shop.transactions.isActive;
      }
    }
    @Component()
    @Transactional
    class Stock extends Base {
      @Transactional() typed(): Promise<unknown> {
        return insert(9).then(fail);
      }
      async add(id: number) {
        await insert(this.double(id));
        return this.double(id);
      }
      double(id: number) {
        return id * 2;
      }
      untyped() {
        return insert(8).then(fail);
      }
      @Order(1) label(): string {
        return 'stock';
      }
    }
    const stock = await start(Stock);

    expect([await stock.inherited(), await stock.add(2), stock.label()]).toEqual([true, 4, 'stock']);
    await expect(stock.typed()).rejects.toBe(failure);
    await expect(stock.untyped()).rejects.toBe(failure);
    await expect(stock.double(1)).rejects.toThrow('double() is sync');
    expect(await stored()).toEqual([4]);
  });

  test('works from the first init hook to the last destroy hook, with no dependency on the database', async () => {
    @Component({ inject: [ApplicationContext] })
    class Seed {
      constructor(private readonly context: ApplicationContext) {}
      @PostConstruct() open() {
        return this.write(1);
      }
      @PreDestroy() close() {
        return this.write(2);
      }
      @Transactional({ propagation: 'required' }) async write(id: number) {
        await this.context.getBean(Transactions).query('INSERT INTO item VALUES ($1)', [id]);
      }
    }
    await start(Seed);

    await shop.context.close();

    expect(await stored()).toEqual([1, 2]);
  });
});

describe('@TransactionalListener', () => {
  class Placed {
    constructor(readonly id: number) {}
  }
  let seen: string[];
  beforeEach(() => (seen = []));
  const note = async (name: string, { id }: Placed) =>
    void seen.push(`${name} ${id} ${shop.transactions.isActive ? 'inside' : 'outside'} [${await stored()}]`);
  const place = (id: number) => insert(id).then(() => shop.context.publishEvent(new Placed(id)));

  @Component({ inject: [Logger] })
  class Logging {
    constructor(readonly logger: Logger) {}
  }
  const spyOnErrors = (context: ApplicationContext) =>
    jest.spyOn(Object.getPrototypeOf(context.getBean(Logging).logger) as Logger, 'error');
  afterEach(() => jest.restoreAllMocks());

  @Component()
  class Mail {
    @TransactionalListener(Placed) last(event: Placed) {
      return note('last', event);
    }
    @TransactionalListener(Placed) @Order(1) first(event: Placed) {
      return note('first', event);
    }
    @TransactionalListener(Placed, { phase: 'before-commit' }) before(event: Placed) {
      return note('before', event);
    }
    @TransactionalListener(Placed, { phase: 'after-rollback' }) undone(event: Placed) {
      return note('undone', event);
    }
  }

  test('is called in its phase and its order, and not for a savepoint that was undone', async () => {
    await start(Mail);

    await shop.transactions.run(async () => {
      await place(1);
      await shop.transactions.run(() => place(2).then(fail), { propagation: 'nested' }).catch(ignore);
    });
    await shop.transactions.run(() => place(3).then(fail)).catch(ignore);

    expect(seen).toEqual([
      'before 1 inside []',
      'first 1 outside [1]',
      'last 1 outside [1]',
      'undone 2 outside [1]',
      'undone 3 outside [1]',
    ]);
  });

  test('with no transaction runs the commit phases at once, in order with other listeners', async () => {
    @Component()
    class Plain {
      @Listener(Placed) @Order(2) on(event: Placed) {
        return note('plain', event);
      }
    }
    await start(Mail, {}, [Plain]);

    await place(1);

    expect(seen.map((line) => line.split(' ')[0])).toEqual(['first', 'plain', 'last', 'before']);
  });

  test('keeps what it writes after the commit, and its failure is logged and changes nothing', async () => {
    @Component({ lazy: true })
    class Outbox {
      @PostConstruct() async open() {}
      @TransactionalListener(Placed) async broken() {
        throw failure;
      }
      @TransactionalListener(Placed) plain({ id }: Placed) {
        return insert(id + 10);
      }
      @TransactionalListener(Placed) @Transactional() async own({ id }: Placed) {
        await insert(id + 20);
      }
    }
    const { context, transactions } = await shop.start({}, [Outbox, Logging]);
    const error = spyOnErrors(context);

    await transactions.run(() => place(1));

    expect(await stored()).toEqual([1, 11, 21]);
    expect(error.mock.calls).toEqual([[expect.stringContaining('Outbox.broken of Placed failed'), failure]]);
  });

  test('rolls back by throwing before the commit, also for an event that another such listener published', async () => {
    @Component()
    class Rules {
      @TransactionalListener(Placed, { phase: 'before-commit' }) check({ id }: Placed) {
        return id === 1 ? place(2) : fail();
      }
    }
    await start(Rules);

    await expect(shop.transactions.run(() => place(1))).rejects.toBe(failure);

    expect(await stored()).toEqual([]);
  });

  test('follows the transaction of an event that was published during the start', async () => {
    @Component({ inject: [ApplicationContext, Transactions] })
    class Seed {
      received: number[] = [];
      constructor(
        private readonly context: ApplicationContext,
        private readonly transactions: Transactions,
      ) {}
      @PostConstruct() async run() {
        await this.transactions.run(() => this.context.publishEvent(new Placed(1)).then(fail)).catch(ignore);
        await this.transactions.run(() => this.context.publishEvent(new Placed(2)));
      }
      @TransactionalListener(Placed) on({ id }: Placed) {
        this.received.push(id);
      }
    }

    expect((await start(Seed)).received).toEqual([2]);
  });

  test("works in a child context, on its parent's database", async () => {
    const { context: parent, transactions } = await shop.start();
    const child = new ApplicationContext({ parent }).register(Mail);
    await child.refresh();

    await transactions.run(() => child.publishEvent(new Placed(1)).then(fail)).catch(ignore);

    expect(seen).toEqual(['undone 1 outside []']);
  });

  test('is named in the log, and not called, if the commit gets no answer', async () => {
    const proxy = await startProxy(shop.server);
    @Component()
    class Receipts {
      @TransactionalListener(Placed) send(event: Placed) {
        return note('sent', event);
      }
    }
    const { context, transactions } = await shop.start({ DATABASE_URL: proxy.url }, [Receipts, Logging]);
    const error = spyOnErrors(context);

    const work = () => context.publishEvent(new Placed(1)).then(() => proxy.freeze());
    await expect(transactions.run(work, { timeout: 700 })).rejects.toMatchObject({ outcome: 'unknown' });
    proxy.thaw();

    expect(seen).toEqual([]);
    expect(error.mock.calls[0]![0]).toContain('Receipts.send of Placed was not called');
  });

  test('runs in a test that is rolled back, which keeps nothing', async () => {
    await start(Mail);

    const count = await runAndRollBack(shop.context, async () => {
      await shop.transactions.run(() => place(1));
      return (await shop.transactions.query('SELECT * FROM item')).rowCount;
    });

    expect([count, seen.length, await stored()]).toEqual([1, 3, []]);
    await expect(runAndRollBack(await startWith([]), ignore)).rejects.toThrow(UsageError);
  });
});

describe('the start', () => {
  /** A component whose one method carries the decorator. */
  function using(decorator: MethodDecorator) {
    @Component()
    class Bank {
      @decorator async transfer() {
        return shop.transactions.isActive;
      }
    }
    return Bank;
  }
  const problemOf = async (started: Promise<unknown>) => (await failureOf(started, InvalidAnnotationError)).message;
  const both = { 'vernal.sqlite.enabled': true };

  describe.each([
    ['Transactional', (options?: object) => Transactional(options)],
    ['TransactionalListener', (options?: object) => TransactionalListener(Date, options)],
  ])('of an application with @%s', (name, decorator) => {
    test('fails with no database', async () => {
      const expected = new RegExp(`@${name} on Bank.transfer.*no database.*DATABASE_URL`);

      expect(await problemOf(shop.start({ DATABASE_URL: '' }, [using(decorator())]))).toMatch(expected);
      expect(await problemOf(startWith([using(decorator())]))).toMatch(expected);
    });

    test('fails with two, unless it says which', async () => {
      const startBoth = (options?: object) => shop.start(both, [using(decorator(options)), SqliteAutoConfiguration]);

      expect(await problemOf(startBoth())).toMatch(/more than one database.*transactionManager: 'sqliteTransactions'/);
      expect(await problemOf(startBoth({ transactionManager: 'pool' }))).toContain('is not a transaction manager');
      await startBoth({ transactionManager: 'transactions' });
    });

    test('fails with a mistyped option', async () => {
      expect(await problemOf(shop.start({}, [using(decorator({ readonly: true }))]))).toContain('no option "readonly"');
    });
  });

  test('with two databases gives each method the one that it names', async () => {
    @Component({ inject: [SqliteTransactions] })
    class Mirror {
      constructor(private readonly sqlite: SqliteTransactions) {}
      @Transactional({ transactionManager: Transactions }) async remote() {
        return [shop.transactions.isActive, this.sqlite.isActive];
      }
      @Transactional({ transactionManager: SqliteTransactions }) local() {
        return [shop.transactions.isActive, this.sqlite.isActive];
      }
    }
    const mirror = await start(Mirror, both, [SqliteAutoConfiguration]);

    expect([await mirror.remote(), mirror.local()]).toEqual([
      [true, false],
      [false, true],
    ]);
  });

  test.each<[MethodDecorator, string]>([
    [Transactional({ isolation: 'strict' as never }), 'isolation must be one of'],
    [Transactional({ timeout: '-1s' }), 'timeout must be'],
    [Transactional({ timeout: '${shop.timeout}' }), 'shop.timeout'],
    [Transactional({ readOnly: 'false' as never }), 'readOnly must be'],
    [TransactionalListener(undefined as never), 'import cycle'],
    [TransactionalListener(Date, { phase: 'AFTER_COMMIT' as never }), 'phase must be one of'],
    [TransactionalListener(Date, 'after-rollback' as never), 'no option "after-rollback"'],
  ])('fails with a wrong option (%#)', async (decorator, message) => {
    expect(await problemOf(shop.start({}, [using(decorator)]))).toContain(message);
  });

  test('fails with a method that cannot wait for the transaction', async () => {
    @Component()
    class Sync {
      @Transactional() count(): number {
        return 1;
      }
    }
    @Component()
    @Transactional()
    class Streaming {
      async *rows() {}
    }

    expect(await problemOf(shop.start({}, [Sync]))).toContain('count() is sync');
    expect(await problemOf(shop.start({}, [Streaming]))).toContain('rows() is a generator');
  });
});

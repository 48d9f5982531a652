import { AsyncLocalStorage } from 'node:async_hooks';
import { TransactionCallbacks, TransactionManager } from '@vernal/autoconfigure/data';
import { type Class, Service } from '@vernal/boot';
import { Cacheable, CacheEvict, CachePut, CacheStore } from '@vernal/starter-cache';
import { RedisAutoConfiguration, RedisClient } from '@vernal/starter-redis';
import fc from 'fast-check';
import { beanOf } from '../../../test/support/data.js';
import { startRedis } from '../../../test/support/servers.js';
import { MapStore, startCatalog } from './support.js';

type Transaction = { callbacks: TransactionCallbacks; writes: Map<number, string> };

/** A database whose every step waits for the test. */
class Database {
  pause: () => Promise<unknown> = async () => {};
  /** The values that each key has had, in the order of their commits. */
  history: string[][] = [];
  readonly transaction = new AsyncLocalStorage<Transaction | undefined>();

  async read(key: number): Promise<string> {
    await this.pause();
    const value = this.transaction.getStore()?.writes.get(key) ?? this.history[key].at(-1)!;
    await this.pause();
    return value;
  }

  async write(key: number, value: string): Promise<string> {
    await this.pause();
    if (!this.transaction.getStore()?.writes.set(key, value)) this.history[key].push(value);
    await this.pause();
    return value;
  }

  async run(outcome: 'committed' | 'rolled-back', work: () => Promise<unknown>): Promise<void> {
    const outside = (callback: () => unknown) => this.transaction.run(undefined, callback);
    const callbacks = new TransactionCallbacks({ outside, onError: () => {}, onLateCallback: () => {} });
    const writes = new Map<number, string>();
    await this.transaction.run({ callbacks, writes }, work);
    await this.pause();
    if (outcome === 'committed') for (const [key, value] of writes) this.history[key].push(value);
    await this.pause();
    await callbacks.complete(outcome);
  }
}

const db = new Database();
const manager = {
  get current() {
    return db.transaction.getStore()?.callbacks;
  },
} as unknown as TransactionManager;

@Service()
class Rows {
  @Cacheable('rows') async find(key: number): Promise<string> {
    return db.read(key);
  }
  @CachePut('rows', { key: (key) => key }) async put(key: number, value: string): Promise<string> {
    return db.write(key, value);
  }
  @CacheEvict('rows', { key: (key) => key }) async evict(key: number, value: string): Promise<string> {
    return db.write(key, value);
  }
  @CacheEvict('rows', { allEntries: true }) async clear(key: number, value: string): Promise<string> {
    return db.write(key, value);
  }
}

const step = fc.record({
  action: fc.constantFrom('find', 'find', 'find', 'find', 'put', 'evict', 'evict', 'clear'),
  key: fc.constantFrom(0, 0, 0, 0, 1),
  replica: fc.nat(1),
  outcome: fc.constantFrom(undefined, undefined, undefined, undefined, 'committed', 'rolled-back'),
});

/** Runs the paused steps in the order of a simulated clock. A few are slow, so that whole writes overtake them. */
async function drive(work: Promise<unknown>, seed: number, settle: () => Promise<unknown>) {
  const delays = fc.sample(fc.noBias(fc.constantFrom(1, 1, 1, 2, 2, 3, 5, 40)), { seed, numRuns: 997 });
  const paused: { time: number; resume: () => void }[] = [];
  let [now, steps, isDone] = [0, 0, false];
  db.pause = () => new Promise<void>((resume) => paused.push({ time: now + delays[steps++ % delays.length], resume }));
  const finish = () => (isDone = true);
  work.then(finish, finish);
  while (!isDone) {
    await settle();
    now = Math.min(...paused.map(({ time }) => time), now + 100);
    for (const each of paused.filter(({ time }) => time === now)) paused.splice(paused.indexOf(each), 1)[0].resume();
  }
  db.pause = async () => {};
}

async function check(replicaCount: number, stepsPerClient: number, imports: Class[], settings = {}) {
  const all = [...imports, Rows, beanOf(TransactionManager, () => manager)];
  const timeouts = { 'vernal.cache.store-timeout': '50s', 'vernal.cache.max-wait': '50s' };
  const replicas = [];
  while (replicas.length < replicaCount) replicas.push(await startCatalog(all, { ...timeouts, ...settings }));
  const beans = replicas.map(({ context }) => context.getBean(Rows));
  const clients = replicas.flatMap(({ context }) => context.getBeans(RedisClient));
  const settle = () => Promise.all([...clients.map((client) => client.ping()), new Promise(setImmediate)]);

  db.history = [['first'], ['first']];
  /** For each key, the place in its history of the newest write whose call has returned. */
  const finished = [0, 0];
  const wrongReads: string[] = [];
  let values = 0;

  async function runClient(seed: number) {
    await Promise.resolve();
    for (const { action, key, replica, outcome } of fc.sample(fc.noBias(step), { seed, numRuns: stepsPerClient })) {
      const [rows, value] = [beans[replica % replicaCount], `value ${++values}`];
      const read = async () => {
        const oldestAllowed = finished[key];
        const found = await rows.find(key);
        if (!db.history[key].includes(found, oldestAllowed)) wrongReads.push(`${found}, outdated or uncommitted`);
      };
      const write = async (method: 'put' | 'evict' | 'clear') => {
        await rows[method](key, value);
        if (outcome && (await rows.find(key)) !== value) wrongReads.push(`not its own ${value}`);
      };
      const work = () => (action === 'find' ? read() : write(action));
      await db.pause();
      await (outcome ? db.run(outcome, work) : work());
      finished[key] = Math.max(finished[key], db.history[key].indexOf(value));
    }
  }

  const work = Promise.all([1, 2, 3, 4].map(runClient));
  await drive(work, 17, settle);
  await work;
  expect(wrongReads).toEqual([]);
  expect(replicas[0].manager.getCache('rows').statistics.hits).toBeGreaterThan(stepsPerClient / 20);
  expect(replicas.at(-1)!.logs).toEqual([]);
}

describe('no read gets an uncommitted value, or one older than a write that had finished when it began', () => {
  test('in memory', () => check(1, 500, []));

  test("in the application's store, which applies writes in any order", () => {
    const store = Object.assign(new MapStore(), { pause: () => db.pause() });
    return check(1, 400, [beanOf(CacheStore, () => store)]);
  });

  test('in Redis, with two replicas', async () => {
    const { url } = await startRedis();
    await check(2, 200, [RedisAutoConfiguration], { REDIS_URL: url, 'vernal.cache.type': 'redis' });
  });
});

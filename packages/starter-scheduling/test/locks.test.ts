import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Class, InvalidAnnotationError } from '@vernal/boot';
import { Pool, PostgresAutoConfiguration, Transactions } from '@vernal/starter-postgres';
import { RedisAutoConfiguration, RedisClient } from '@vernal/starter-redis';
import { type LockClaim, type ScheduledOptions, SchedulerLock } from '@vernal/starter-scheduling';
import { beanOf, failureOf } from '../../../test/support/data.js';
import { startProxy } from '../../../test/support/proxy.js';
import { type PostgresServer, startPostgres, startRedis, type TestServer } from '../../../test/support/servers.js';
import { expectOneRunPerFiring } from './support/replicas.js';
import { gate, HOUR, jobOf, MINUTE, SECOND, startScheduler, TestClock } from './support/scheduler.js';

const servers = {} as { postgres: PostgresServer; redis: TestServer };
beforeAll(async () => {
  [servers.postgres, servers.redis] = await Promise.all([startPostgres(), startRedis()]);
});

const STORES = {
  postgres: { starter: PostgresAutoConfiguration, variable: 'DATABASE_URL' },
  redis: { starter: RedisAutoConfiguration, variable: 'REDIS_URL' },
};

/** Each test has locks of its own. */
let application = '';
let testCount = 0;
beforeEach(() => void (application = `app${++testCount}`));

function startOn(store: keyof typeof STORES, job: Class, settings = {}, others: Class[] = []) {
  const { starter, variable } = STORES[store];
  const all = { [variable]: servers[store].url, 'vernal.application.name': application, ...settings };
  return startScheduler([job, starter, ...others], all);
}

const hourly = { fixedDelay: '1h', lock: true };
const shortLease = { 'vernal.task.scheduling.lock.lease': '2s' };

describe.each(['postgres', 'redis'] as const)('a lock in %s', (store) => {
  test('gives each firing to one of three processes whose clocks differ, and outlives a holder that is killed', () =>
    expectOneRunPerFiring(store, servers[store].url, 0));

  test('is kept for longer than its lease by a holder that is working, and a run by hand waits for it', async () => {
    const seen: unknown[] = [];
    const begun = gate();
    const job = jobOf([hourly], async (signal) => {
      seen.push('begin');
      begun.open();
      if (seen.length === 1) await sleep(2300);
      seen.push(signal.aborted);
    });
    const replicas = await Promise.all([1, 2, 3].map(() => startOn(store, job, shortLease)));
    await begun.opened;

    const other = replicas.find(({ tasks }) => !tasks.describeTasks()[0]!.lastExecution)!;
    await other.tasks.run('Job.run');

    expect([seen, other.logged()]).toEqual([['begin', false, 'begin', false], []]);
  });

  test('aborts the signal of a holder whose server hangs, which then stops in time', async () => {
    const proxy = await startProxy(servers[store]);
    const aborted = gate<Error>();
    const job = jobOf([hourly], async (signal) => {
      proxy.freeze();
      await once(signal, 'abort');
      aborted.open(signal.reason);
    });
    const settings = { ...shortLease, [STORES[store].variable]: proxy.url };
    const { context } = await startOn(store, job, settings);

    expect((await aborted.opened).message).toBe(
      `The lock ${application}:Job.run was lost, because it could not be renewed in time.`,
    );
    proxy.thaw();
    await context.close();
    expect(context.shutdownProblems).toEqual([]);
  });

  test('has a stored form that does not change, and aborts the signal of a holder that it no longer names', async () => {
    const [begun, aborted] = [gate(), gate<Error>()];
    const job = jobOf([hourly], async (signal) => {
      begun.open();
      await once(signal, 'abort');
      aborted.open(signal.reason);
    });
    const { context } = await startOn(store, job, shortLease);
    await begun.opened;

    const name = `${application}:Job.run`;
    const key = `vernal:scheduler-lock:v1:${name}`;
    const takeOver = "UPDATE vernal_scheduler_lock SET locked_by = 'other' WHERE name = $1 RETURNING *";
    if (store === 'redis') await context.getBean(RedisClient).hSet(key, 'holder', 'other');
    const stored =
      store === 'redis'
        ? { ...(await context.getBean(RedisClient).hGetAll(key)) }
        : (await context.getBean(Pool).query(takeOver, [name])).rows[0];

    const time = expect.stringMatching(/^\d{13}$/);
    expect(stored).toEqual(
      store === 'redis'
        ? { holder: 'other', lastFiring: time, lockedUntil: time }
        : { name, locked_by: 'other', last_firing: time, locked_until: expect.anything() },
    );
    expect((await aborted.opened).message).toContain('no longer names this holder');
  });
});

describe('in PostgreSQL', () => {
  test('a task that uses the whole pool keeps its lock', async () => {
    const finished = gate<boolean>();
    const job = jobOf([{ ...hourly, initialDelay: 50 }], async (signal) => {
      const { context } = await started;
      await context.getBean(Transactions).run(() => sleep(2100));
      finished.open(signal.aborted);
    });
    const started = startOn('postgres', job, { ...shortLease, 'vernal.datasource.hikari.maximum-pool-size': 1 });

    expect(await finished.opened).toBe(false);
  });

  test('a role that may not use the table fails the start, with the SQL that it needs', async () => {
    const { context } = await startOn('postgres', jobOf([hourly]));
    await context.getBean(Pool).query("CREATE ROLE guest LOGIN PASSWORD 'guest'");
    const DATABASE_URL = servers.postgres.url.replace(/\/\/.*@/, '//guest:guest@');

    await expect(startOn('postgres', jobOf([hourly]), { DATABASE_URL })).rejects.toThrow(
      /permission denied[^]*CREATE TABLE IF NOT EXISTS vernal_scheduler_lock/,
    );
  });

  test('locks are kept unless the setting names Redis, which then has to be there', async () => {
    const keysAfterRun = async (settings: object) => {
      const all = { REDIS_URL: servers.redis.url, 'vernal.task.scheduling.enabled': false, ...settings };
      const { context, tasks } = await startOn('postgres', jobOf([hourly]), all, [RedisAutoConfiguration]);
      await tasks.run('Job.run');
      return context.getBean(RedisClient).keys(`*:${application}:*`);
    };
    const inRedis = { 'vernal.task.scheduling.lock.store': 'redis' };

    expect(await keysAfterRun({})).toHaveLength(0);
    expect(await keysAfterRun(inRedis)).toHaveLength(1);
    const { reason } = await failureOf(startOn('postgres', jobOf([hourly]), inRedis), InvalidAnnotationError);
    expect(reason).toContain('lock.store is redis');
  });
});

describe("with the application's own lock", () => {
  class MemoryLock extends SchedulerLock {
    isDown = false;
    state = { lastFiring: 0, lockedUntil: 0, holder: '' };
    constructor(private readonly clock: TestClock) {
      super();
    }
    async read() {
      if (this.isDown) throw new Error('refused');
      return { ...this.state, now: this.clock.now() };
    }
    async acquire(_: string, { holder, lease, firing, previousFiring }: LockClaim) {
      if (this.state.lockedUntil > this.clock.now() || this.state.lastFiring !== previousFiring) return false;
      this.state = { holder, lastFiring: firing, lockedUntil: this.clock.now() + lease };
      return true;
    }
    async renew(_: string, { holder, lease }: LockClaim) {
      if (this.state.holder === holder) this.state.lockedUntil = this.clock.now() + lease;
      return this.state.holder === holder;
    }
    async release(_: string, { holder }: LockClaim) {
      if (this.state.holder === holder) Object.assign(this.state, { holder: '', lockedUntil: this.clock.now() });
    }
  }

  /** Starts three replicas, a second apart. Each run takes 15 s. */
  async function startReplicas(options: ScheduledOptions) {
    const clock = new TestClock();
    const lock = new MemoryLock(clock);
    const seconds: number[] = [];
    const job = jobOf([{ ...options, lock: true }], (signal) => {
      seconds.push(clock.monotonic() / SECOND);
      return Promise.race([clock.wait(15 * SECOND), once(signal, 'abort')]);
    });
    const replicas = [];
    for (const skew of [0, HOUR, -HOUR]) {
      const ownClock = {
        now: () => clock.now() + skew,
        monotonic: clock.monotonic,
        setTimer: clock.setTimer.bind(clock),
      };
      replicas.push(await startScheduler([job, beanOf(SchedulerLock, () => lock)], {}, ownClock));
      await clock.advance(SECOND);
    }
    return { clock, lock, seconds, replicas };
  }

  test.each<[ScheduledOptions, number[]]>([
    [{ cron: '0 * * * * *' }, [60, 120, 180]],
    [{ fixedRate: '1m' }, [0, 60, 120, 180]],
    [{ fixedDelay: '1m' }, [0, 75, 150]],
    [{ initialDelay: '10s' }, [10]],
  ])('three replicas run %j as one would', async (options, expected) => {
    const { clock, seconds } = await startReplicas(options);

    await clock.advance(3 * MINUTE);

    expect(seconds).toEqual(expected);
  });

  test('an outage is logged once by each replica, and one run makes up for it', async () => {
    const { clock, lock, seconds, replicas } = await startReplicas({ cron: '0 * * * * *' });

    lock.isDown = true;
    await clock.advance(197 * SECOND);
    lock.isDown = false;
    await clock.advance(MINUTE);

    expect(seconds).toEqual([201, 240]);
    expect(replicas[0]!.logged()).toEqual(Array(3).fill(expect.stringContaining('cannot use its lock')));
  });

  test('a firing whose claim succeeded but got no answer is still run', async () => {
    const { clock, lock, seconds } = await startReplicas({ cron: '0 * * * * *' });
    const acquire = lock.acquire.bind(lock);
    jest.spyOn(lock, 'acquire').mockImplementationOnce((...args) => acquire(...args).then(() => new Promise(() => {})));
    jest.spyOn(lock, 'renew').mockRejectedValueOnce(new Error('refused'));

    await clock.advance(2 * MINUTE);

    expect(seconds).toEqual([66, 120]);
  });

  test('a server that forgets its locks causes no repeat', async () => {
    const { clock, lock, seconds } = await startReplicas({ cron: '0 * * * * *' });

    await clock.advance(80 * SECOND);
    lock.state = { lastFiring: 0, lockedUntil: 0, holder: '' };
    await clock.advance(MINUTE);

    expect(seconds).toEqual([60, 120]);
  });
});

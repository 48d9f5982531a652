import { once } from 'node:events';
import type { ScheduledOptions } from '@vernal/starter-scheduling';
import fc from 'fast-check';
import { DAY, HOUR, jobOf, MINUTE, SECOND, startScheduler, TestClock } from './support/scheduler.js';

/** Starts a task that takes `duration`, and records when each run begins. */
async function record(options: ScheduledOptions, { from = undefined as string | undefined, duration = 0 } = {}) {
  const clock = new TestClock(from);
  const [offsets, times] = [[] as number[], [] as string[]];
  const job = jobOf([options], (signal) => {
    offsets.push(clock.monotonic());
    times.push(new Date(clock.now()).toISOString().slice(5, 19));
    return duration > 0 ? Promise.race([clock.wait(duration), once(signal, 'abort')]) : undefined;
  });
  return { clock, offsets, times, ...(await startScheduler([job], {}, clock)) };
}

const everyMinute = { cron: '0 * * * * *', zone: 'UTC' };

describe('a cron expression', () => {
  /** The next firings from Wednesday, 30 January 2030. */
  async function firingsOf(cron: string, count: number, zone = 'UTC') {
    const { clock, tasks } = await record({ cron, zone }, { from: '2030-01-30T12:00:00Z' });
    const firings: string[] = [];
    while (firings.length < count) {
      await clock.advance(0);
      const next = tasks.describeTasks()[0]!.nextExecution!;
      firings.push(next.toISOString().replace(/^2030-|T00:00:00|\.000Z/g, ''));
      clock.freezeFor(next.getTime() - clock.now());
      clock.jump(-30 * SECOND);
      await clock.advance(30 * SECOND);
    }
    return firings.join(' ');
  }

  test.each([
    ['0 0/30 13 * * *', '01-30T13:00:00 01-30T13:30:00 01-31T13:00:00'],
    ['15 9 * * mon-fri', '01-31T09:15:00 02-01T09:15:00 02-04T09:15:00'],
    ['0 0 0 13 * FRI', '09-13 12-13'],
    ['0 0 0 ? * 7', '02-03 02-10'],
    ['0 0 0 ? * 0', '02-03 02-10'],
    ['0 0 0 * * 7-1', '02-03 02-04 02-10'],
    ['0 0 0 * * SAT-SUN', '02-02 02-03 02-09'],
    ['0 0 0 * * */2', '02-01 02-03 02-04 02-06'],
    ['0 0 0 L * ?', '01-31 02-28 03-31'],
    ['0 0 0 L-3 * *', '02-25 03-28 04-27'],
    ['0 0 0 1,L-1 * *', '02-01 02-27 03-01 03-30'],
    ['0 0 0 L-28 2 *', '2032-02-01 2036-02-01'],
    ['0 0 0 LW * *', '01-31 02-28 03-29'],
    ['0 0 0 1W JUN,SEP *', '06-03 09-02'],
    ['0 0 0 ? * 5L', '02-22 03-29'],
    ['0 0 0 ? * MON#2', '02-11 03-11'],
    ['@monthly', '02-01 03-01'],
  ])('%s means what it means in Spring', async (cron, expected) => {
    expect(await firingsOf(cron, expected.split(' ').length)).toBe(expected);
  });

  test('counts the days of a month in its zone', async () => {
    expect(await firingsOf('0 0 0 L-1 * *', 2, 'Asia/Tokyo')).toBe('02-26T15:00:00 03-29T15:00:00');
  });

  test.each([
    ['an hour that is left out', '0 30 2 * * *', '2030-03-30T12:00:00Z', 2 * DAY, '03-31T01:00:00 04-01T00:30:00'],
    ['an hour that is repeated', '0 30 2 * * *', '2030-10-26T12:00:00Z', 2 * DAY, '10-27T00:30:00 10-28T01:30:00'],
    ['the same, hourly', '@hourly', '2030-10-26T23:30:00Z', 3 * HOUR, '10-27T00:00:00 10-27T01:00:00 10-27T02:00:00'],
  ])('neither loses nor doubles a firing in %s', async (_, cron, from, duration, expected) => {
    const { clock, times } = await record({ cron, zone: 'Europe/Berlin' }, { from });

    await clock.advance(duration);

    expect(times.join(' ')).toBe(expected);
  });
});

test.each<[ScheduledOptions, number, number[]]>([
  [{ fixedRate: '10s' }, 3, [0, 10, 20, 30]],
  [{ fixedRate: 10_000, initialDelay: '5s' }, 3, [5, 15, 25, 35]],
  [{ fixedRate: '5s' }, 16, [0, 16, 32]],
  [{ fixedDelay: '10s' }, 3, [0, 13, 26]],
  [{ fixedDelay: 0 }, 15, [0, 15, 30]],
  [{ initialDelay: '7s' }, 3, [7]],
  [{ initialDelay: 0 }, 0, [0]],
  [{ cron: '*/10 * * * * *' }, 12, [10, 30]],
  [{ cron: '-' }, 0, []],
])('%j, with runs of %i s, begins at %j s', async (options, seconds, expected) => {
  const { clock, offsets } = await record(options, { duration: seconds * SECOND });

  await clock.advance(35 * SECOND);

  expect(offsets.map((offset) => offset / SECOND)).toEqual(expected);
});

test('a delay of more than 25 days is kept', async () => {
  const { clock, offsets } = await record({ initialDelay: '26d', fixedDelay: '40d' });

  await clock.advance(HOUR);
  clock.freezeFor(25 * DAY + 22 * HOUR);
  await clock.advance(2 * HOUR);
  clock.freezeFor(39 * DAY + 22 * HOUR);
  await clock.advance(2 * HOUR);

  expect(offsets).toEqual([26 * DAY, 66 * DAY]);
});

test.each([everyMinute, { fixedRate: '1m', initialDelay: '1m' }, { fixedDelay: '1m', initialDelay: '1m' }])(
  '%j runs once for all that a sleeping process has missed',
  async (options) => {
    const { clock, times } = await record(options);

    await clock.advance(MINUTE);
    clock.freezeFor(HOUR);
    await clock.advance(MINUTE);

    expect(times).toEqual(['01-01T00:01:00', '01-01T01:01:00', '01-01T01:02:00']);
  },
);

describe('when the clock is set', () => {
  test('forward, a cron task notices within half a minute and runs once', async () => {
    const { clock, times } = await record({ cron: '@daily', zone: 'UTC' });

    await clock.advance(0);
    clock.jump(3 * DAY + HOUR);
    await clock.advance(HOUR);

    expect(times).toEqual(['01-04T01:00:30']);
  });

  test('back, it repeats no firing and says so', async () => {
    const { clock, times, logged } = await record(everyMinute);

    await clock.advance(2 * MINUTE);
    clock.jump(-10 * MINUTE);
    await clock.advance(11 * MINUTE);

    expect(times).toEqual(['01-01T00:01:00', '01-01T00:02:00', '01-01T00:03:00']);
    expect(logged()).toEqual([expect.stringMatching(/set back.*Job.run.*2030-01-01T00:03:00/)]);
  });

  test('back before the first firing, it follows the new time', async () => {
    const { clock, times } = await record({ cron: '@hourly', zone: 'UTC' });

    await clock.advance(0);
    clock.jump(-100 * DAY);
    await clock.advance(HOUR);

    expect(times).toEqual(['09-23T01:00:00']);
  });

  test('a fixed rate is not affected', async () => {
    const { clock, offsets } = await record({ fixedRate: '1m' });

    for (const jump of [DAY, -3 * DAY]) {
      await clock.advance(30 * SECOND);
      clock.jump(jump);
      await clock.advance(30 * SECOND);
    }

    expect(offsets).toEqual([0, MINUTE, 2 * MINUTE]);
  });

  test('at random, and the process sleeps too, each run has a firing of its own and the schedule goes on', async () => {
    const step = fc.tuple(fc.constantFrom('advance', 'forward', 'back', 'sleep'), fc.integer({ min: 1, max: 300 }));
    const property = fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 15 }), async (steps) => {
      const { clock, offsets, times, context } = await record(everyMinute);
      let setBack = 0;
      for (const [kind, seconds] of steps) {
        await clock.advance(kind === 'advance' ? seconds * SECOND : 0);
        if (kind === 'sleep') clock.freezeFor(seconds * SECOND);
        if (kind === 'forward') clock.jump(seconds * SECOND);
        if (kind === 'back') clock.jump(-seconds * SECOND);
        if (kind === 'back') setBack += seconds * SECOND;
      }
      const before = times.length;
      await clock.advance(setBack + 2 * MINUTE);
      await context.close();

      expect(times.length).toBeGreaterThan(before);
      expect(new Set(offsets).size).toBe(offsets.length);
      const onTime = times.filter((time) => time.endsWith(':00'));
      expect(new Set(onTime).size).toBe(onTime.length);
    });
    await fc.assert(property, { seed: 17, numRuns: 15 });
  });
});

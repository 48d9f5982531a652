import { once } from 'node:events';
import {
  ObservationAutoConfiguration,
  type ObservationData,
  ObservationHandler,
  ScheduledTaskProvider,
} from '@vernal/autoconfigure';
import {
  Application,
  ApplicationContext,
  Bean,
  Component,
  Configuration,
  InvalidAnnotationError,
  LogContext,
  PreDestroy,
  Runner,
} from '@vernal/boot';
import { Scheduled, ScheduledTasks, SchedulerClock, SchedulingAutoConfiguration } from '@vernal/starter-scheduling';
import { SqliteAutoConfiguration } from '@vernal/starter-sqlite';
import { startTestContext } from '@vernal/test';
import { beanOf, failureOf } from '../../../test/support/data.js';
import { createProject } from '../../../test/support/project.js';
import { gate, jobOf, MINUTE, SECOND, startScheduler, TestClock } from './support/scheduler.js';

let clock: TestClock;
let seen: unknown[];
beforeEach(() => {
  clock = new TestClock();
  seen = [];
});
const failure = new RangeError('no paper');
const everySecond = { fixedDelay: '1s' };

test('a task starts after the runners, and each run has a request scope and the name of the task in its log lines', async () => {
  let count = 0;
  @Component({ scope: 'request', inject: [LogContext] })
  class Report {
    readonly id = ++count;
    constructor(private readonly logContext: LogContext) {}
    @Scheduled(everySecond) send() {
      seen.push([this.id, this.logContext.fields]);
    }
    @PreDestroy() close() {
      seen.push('closed');
    }
  }
  @Runner()
  class Import {
    async run() {
      await clock.advance(MINUTE);
      seen.push('imported');
    }
  }
  await startScheduler([Report, Import], { 'vernal.main.lazy-initialization': true }, clock);

  await clock.advance(SECOND);

  expect(seen).toEqual(['imported', [1, { task: 'Report.send' }], 'closed', [2, { task: 'Report.send' }], 'closed']);
});

test('an error is logged, listed and observed, and the schedule goes on', async () => {
  const errors = [failure, undefined];
  const job = jobOf([everySecond], () => {
    if (errors.length > 0) throw errors.shift();
  });
  const handler = {
    supports: () => true,
    start: (data: ObservationData) => ({ stop: () => seen.push([data.type.name, data.spanName, { ...data.labels }]) }),
  };
  const observing = [beanOf(ObservationHandler, () => handler), ObservationAutoConfiguration];
  const { context, logged } = await startScheduler([job, ...observing], {}, clock);

  await clock.advance(0);
  expect(context.getBean(ScheduledTaskProvider).describeTasks()).toEqual([
    {
      name: 'Job.run',
      fixedDelay: 1000,
      nextExecution: new Date('2030-01-01T00:00:01Z'),
      lastExecution: { time: new Date('2030-01-01T00:00:00Z'), status: 'ERROR', error: failure },
    },
  ]);
  await clock.advance(2 * SECOND);

  const observed = (outcome: string, exception: string) => [
    'tasks.scheduled.execution',
    'task Job.run',
    { 'code.namespace': 'Job', 'code.function': 'run', outcome, exception },
  ];
  expect(seen).toEqual([observed('ERROR', 'RangeError'), observed('ERROR', 'Object'), observed('SUCCESS', 'none')]);
  expect(logged()).toEqual(Array(2).fill('The scheduled task Job.run failed.'));
});

test('two schedules of one method and a run by hand take turns', async () => {
  const job = jobOf([{ initialDelay: 0 }, { initialDelay: '1s' }], () => {
    seen.push(clock.monotonic() / SECOND);
    return clock.wait(5 * SECOND).then(() => 'sent');
  });
  const { tasks } = await startScheduler([job], {}, clock);

  await clock.advance(2 * SECOND);
  const byHand = tasks.run('Job.run');
  await clock.advance(MINUTE);

  expect([seen, await byHand]).toEqual([[0, 5, 10], 'sent']);
});

test('a stop aborts the signal, waits for the run beyond the grace period, and leaves no timer', async () => {
  const finish = gate();
  @Component()
  class Export {
    @Scheduled(everySecond) async write(signal: AbortSignal) {
      await once(signal, 'abort');
      await finish.opened;
      seen.push('finished');
      signal.throwIfAborted();
    }
    @Scheduled('@yearly') waiting() {}
    @PreDestroy() close() {
      seen.push('destroyed');
    }
  }
  const { context, logged } = await startScheduler([Export], { 'vernal.lifecycle.grace-period': 1 }, clock);
  await clock.advance(0);

  setTimeout(finish.open, 50);
  await context.close();
  await clock.advance(0);

  expect([seen, logged(), clock.timerCount]).toEqual([['finished', 'destroyed'], [], 0]);
});

test('a task can close the application, but cannot run itself', async () => {
  const job = jobOf([everySecond], async () => {
    await tasks.run('Job.run').catch((error: Error) => seen.push(error.message));
    await context.close();
  });
  const { context, tasks } = await startScheduler([job], {}, clock);

  await clock.advance(0);
  await context.closed;

  expect([seen, context.shutdownProblems]).toEqual([[expect.stringContaining('cannot run itself')], []]);
});

test('under startTestContext a task runs only by hand, which gives its error', async () => {
  const job = jobOf([{ ...everySecond, name: '${report.name:report}' }], () => Promise.reject(seen.push(1) && failure));
  @Application({ scan: false, imports: [job, beanOf(SchedulerClock, () => clock), SchedulingAutoConfiguration] })
  class App {}
  await using context = await startTestContext(App, { properties: { 'logging.level.root': 'off' } });
  const tasks = context.getBean(ScheduledTasks);

  await clock.advance(MINUTE);
  expect(seen).toEqual([]);

  await expect(tasks.run('report')).rejects.toBe(failure);
  await expect(tasks.run('reprot')).rejects.toThrow('There is no scheduled task "reprot". The tasks are report.');
});

test('a default name is that of the subclass, or of the bean where a class has two', async () => {
  class Base {
    @Scheduled('@daily') sweep() {}
  }
  @Component()
  class Sessions extends Base {}
  @Configuration()
  class Sweepers {
    @Bean(Base) north() {
      return new Base();
    }
    @Bean(Base) south() {
      return new Base();
    }
  }
  const { tasks } = await startScheduler([Sessions, Sweepers], {}, clock);

  expect(tasks.describeTasks().map(({ name }) => name)).toEqual(['Sessions.sweep', 'north.sweep', 'south.sweep']);
});

describe('the start fails', () => {
  const problemOf = async (start: Promise<unknown>) => (await failureOf(start, InvalidAnnotationError)).message;

  test.each<[unknown, string | RegExp]>([
    ['* * * *', 'needs six fields'],
    ['0 0 0 * * * 2030', 'needs six fields'],
    ['', 'needs six fields'],
    ['0 0 25 * * *', /"0 0 25 \* \* \*" is wrong.*25/],
    ['0 0 0 * * +1', 'is not allowed'],
    ['0 0 0 30 2 *', 'matches no date'],
    ['0 0 0 L-30 4 *', 'matches no date'],
    ['${report.cron}', /"every day" is wrong.*report\.cron is set in .*(argument|command)/],
    ['${report.crno}', 'report.crno'],
    [{ cron: '@daily', zone: 'Europe/Pariss' }, 'no time zone "Europe/Pariss"'],
    [{ fixedRate: '1s', zone: 'UTC' }, 'only to cron'],
    [{ cron: '@daily', fixedRate: 5 }, 'cron and fixedRate'],
    [{ cron: '@daily', initialDelay: 5 }, 'does not apply to cron'],
    [{ fixedDelay: -1 }, 'must not be negative'],
    [{ fixedRate: 0 }, 'above 0'],
    [{ fixedRate: NaN }, 'must be a duration'],
    [{ initialDelay: '${report.cron}' }, /must be a duration.*report\.cron is set in/],
    [{ fixedrate: 5 }, 'no option "fixedrate"'],
    [{ fixedRate: 5, lock: 'true' }, 'true or false'],
    [{ fixedRate: 5, name: '' }, 'name is empty'],
    [5000, 'It needs cron'],
    [{ fixedRate: 5, lock: true }, 'no server to hold it'],
  ])('with @Scheduled(%j)', async (options, expected) => {
    const classes = [jobOf([options as string]), SqliteAutoConfiguration];

    const problem = await problemOf(startScheduler(classes, { 'report.cron': 'every day' }));

    expect(problem).toMatch(/^@Scheduled on Job.run \(.*scheduler.ts/);
    expect(problem).toMatch(expected);
  });

  test('with one name for two methods, a generator, or no starter', async () => {
    @Component()
    class Twice {
      @Scheduled({ cron: '@daily', name: 'sweep' }) first() {}
      @Scheduled({ cron: '@daily', name: 'sweep' }) second() {}
    }
    @Component()
    class Lazy {
      @Scheduled('@daily') *rows() {}
    }

    expect(await problemOf(startScheduler([Twice]))).toMatch(/Twice.second.*also that of Twice.first/);
    expect(await problemOf(startScheduler([Lazy]))).toContain('generator');
    expect(await problemOf(new ApplicationContext().register(Lazy).refresh())).toContain('No scheduler would run it');
  });
});

test('an application that has only a task stays up until a signal, with standard decorators and without croner', async () => {
  const main = `
    import { Application, bootstrap } from '@vernal/boot';
    import { Scheduled } from '@vernal/starter-scheduling';
    @Application() class Worker {
      #count = 0;
      @Scheduled({ fixedDelay: 10 }) poll() {
        console.log('run', ++this.#count, Object.keys(require.cache).some((file) => /croner|dist.data/.test(file)));
      }
    }
    bootstrap(Worker);`;
  const dependencies = { '@vernal/autoconfigure': '*', '@vernal/starter-scheduling': '*' };
  const options = { format: 'commonjs', decorators: 'standard', manifest: { dependencies } } as const;
  const worker = createProject({ 'src/main.ts': main }, options).start();

  await worker.waitFor(/run 3 false/);
  worker.child.kill('SIGTERM');

  expect(await worker.exited).toMatchObject({ code: 0, stderr: '', stdout: expect.not.stringContaining('WARN') });
});

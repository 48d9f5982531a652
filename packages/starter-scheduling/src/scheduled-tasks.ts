import { type ScheduledTaskDescription, ScheduledTaskProvider } from '@vernal/autoconfigure';
import { type BeanDefinition, type Token, UsageError } from '@vernal/boot';
import type { SchedulerClock } from './clock.js';
import { selectLock } from './locks/select-lock.js';
import { TaskLock } from './locks/task-lock.js';
import { classNameOf, Scheduled, type ScheduledUse, taskNameOf } from './scheduled.js';
import { Schedule } from './schedules/schedule.js';
import type { SchedulingProperties } from './scheduling-properties.js';
import { ScheduleRunner } from './tasks/schedule-runner.js';
import { Task, type TaskServices } from './tasks/task.js';
import { LocalTimeline, SharedTimeline } from './tasks/timelines.js';

interface Entry {
  readonly task: Task;
  /** Set if any schedule of the task has a lock. */
  shared?: SharedTimeline;
}

/** The application's scheduled tasks. Inject it to list them, or to run one by hand. */
export class ScheduledTasks extends ScheduledTaskProvider {
  readonly #services: TaskServices;
  readonly #properties: SchedulingProperties;
  readonly #clock: SchedulerClock;
  readonly #runners: ScheduleRunner[] = [];
  #entries: Promise<ReadonlyMap<string, Entry>> | undefined;
  #hasCheckedServer = false;

  /** @internal */
  constructor(services: TaskServices, properties: SchedulingProperties, clock: SchedulerClock) {
    super();
    this.#services = services;
    this.#properties = properties;
    this.#clock = clock;
  }

  /** One entry for each schedule, with its next and its latest run in this process. */
  describeTasks(): readonly ScheduledTaskDescription[] {
    return this.#runners.map((runner) => runner.describe());
  }

  /**
   * Runs a task now, also where scheduling is switched off, and gives its result or its error. It first waits for a
   * run that is under way, on any replica if the task has a lock.
   */
  async run(name: string): Promise<unknown> {
    const entries = await this.#load();
    const entry = entries.get(name);
    if (!entry) {
      const known = entries.size > 0 ? `The tasks are ${[...entries.keys()].join(', ')}.` : 'No bean has @Scheduled.';
      throw new UsageError(`There is no scheduled task "${name}". ${known}`);
    }
    const { task, shared } = entry;
    return shared ? shared.callByHand() : task.inTurn(() => task.call(new Date(this.#clock.now())));
  }

  /** @internal */
  async afterSingletonsInstantiated(): Promise<void> {
    await this.#load();
  }

  /** @internal */
  startSchedules(): void {
    if (!this.#properties.enabled) return;
    for (const runner of this.#runners) void runner.run(this.#services.context.closingSignal);
  }

  #load(): Promise<ReadonlyMap<string, Entry>> {
    return (this.#entries ??= this.#createTasks());
  }

  async #createTasks(): Promise<ReadonlyMap<string, Entry>> {
    const { context, logger } = this.#services;
    const { environment, closingSignal } = context;
    const clock = this.#clock;
    const entries = new Map<string, Entry>();
    const uses = context.findAnnotated(Scheduled);
    for (const use of uses) {
      const name = taskNameOf(use, uses, environment);
      const entry = entries.get(name) ?? { task: this.#createTask(name, use) };
      entries.set(name, entry);
      const schedule = new Schedule(use.options, environment);
      if (schedule.isOff) continue;
      // Only a cron expression refers to the calendar, so setting the clock does not affect the other schedules.
      const timeline = schedule.isLocked
        ? new SharedTimeline(entry.task, await this.#createLock(name), clock, closingSignal)
        : new LocalTimeline(entry.task, clock, schedule.cron === undefined ? 'monotonic' : 'now', closingSignal);
      if (timeline instanceof SharedTimeline) entry.shared = timeline;
      this.#runners.push(new ScheduleRunner(entry.task, schedule, timeline, clock, logger));
    }
    return entries;
  }

  #createTask(name: string, use: ScheduledUse): Task {
    const target = { definition: use.definition, className: classNameOf(use), method: use.method! };
    return new Task(name, target, this.#services);
  }

  async #createLock(taskName: string): Promise<TaskLock> {
    const { context, logger } = this.#services;
    const {
      store,
      lease,
      namespace = context.environment.getProperty('vernal.application.name'),
    } = this.#properties.lock;
    const { definition, toLock } = selectLock((key) => this.#findBeans(key), store);
    const server = toLock(await context.getBeanAsync(definition));
    const lock = new TaskLock(namespace ? `${namespace}:${taskName}` : taskName, {
      server,
      lease,
      clock: this.#clock,
      logger,
      context,
    });
    if (this.#properties.enabled && !this.#hasCheckedServer) {
      this.#hasCheckedServer = true;
      // A missing privilege fails the start. A server that is down is logged once the schedule begins.
      await lock.read().catch((error: unknown) => {
        if (error instanceof UsageError) throw error;
      });
    }
    return lock;
  }

  /** The definitions of the nearest context that has any. */
  #findBeans(key: Token | string, context = this.#services.context): readonly BeanDefinition[] {
    const own = context.beanFactory.getBeanDefinitions(key);
    return own.length > 0 || !context.parent ? own : this.#findBeans(key, context.parent);
  }
}

import { setImmediate as tick } from 'node:timers/promises';
import { type Class, Component, Logger } from '@vernal/boot';
import {
  Scheduled,
  type ScheduledOptions,
  ScheduledTasks,
  SchedulerClock,
  SchedulingAutoConfiguration,
} from '@vernal/starter-scheduling';
import { beanOf, startWith } from '../../../../test/support/data.js';

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

/** A clock that moves only when a test moves it. */
export class TestClock extends SchedulerClock {
  #elapsed = 0;
  #offset: number;
  readonly #timers = new Set<{ at: number; callback: () => void }>();

  constructor(start = '2030-01-01T00:00:00Z') {
    super();
    this.#offset = Date.parse(start);
  }

  now = () => this.#offset + this.#elapsed;
  monotonic = () => this.#elapsed;

  setTimer(callback: () => void, delay: number) {
    // Node.js would fire such a timer at once.
    if (delay >= 2 ** 31) throw new RangeError('The delay is too long for a timer.');
    const timer = { at: this.#elapsed + delay, callback };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  }

  get timerCount() {
    return this.#timers.size;
  }

  wait = (delay: number) => new Promise<void>((resolve) => this.setTimer(resolve, delay));

  /** Lets time pass, and each timer fire on time. */
  async advance(duration: number) {
    const end = this.#elapsed + duration;
    for (;;) {
      await tick();
      const [next] = [...this.#timers].sort((a, b) => a.at - b.at);
      if (!next || next.at > end) break;
      this.#elapsed = Math.max(this.#elapsed, next.at);
      this.#timers.delete(next);
      next.callback();
    }
    this.#elapsed = end;
  }

  /** Sets the time of day, as an administrator does. */
  jump(duration: number) {
    this.#offset += duration;
  }

  /** Lets time pass while no timer can fire, as in a process that is stopped. */
  freezeFor(duration: number) {
    this.#elapsed += duration;
  }
}

/** A component `Job` whose method `run` has these schedules. */
export function jobOf(schedules: (string | ScheduledOptions)[], work: (signal: AbortSignal) => unknown = () => {}) {
  const decorate: MethodDecorator = (...args) => schedules.forEach((each) => Scheduled(each)(...args));
  @Component()
  class Job {
    @decorate run(signal: AbortSignal) {
      return work(signal);
    }
  }
  return Job;
}

@Component({ inject: [Logger] })
class Logging {
  constructor(readonly logger: Logger) {}
}

afterEach(() => jest.restoreAllMocks());

/** Starts an application with the starter. `logged` gives the warnings and errors of any application since then. */
export async function startScheduler(classes: Class[], settings = {}, clock?: SchedulerClock) {
  const clocks = clock ? [beanOf(SchedulerClock, () => clock)] : [];
  const context = await startWith([Logging, ...clocks, ...classes, SchedulingAutoConfiguration], settings);
  const loggers = Object.getPrototypeOf(context.getBean(Logging).logger) as Logger;
  const spies = [jest.spyOn(loggers, 'warn'), jest.spyOn(loggers, 'error')];
  const logged = () => spies.flatMap(({ mock }) => mock.calls.map(([message]) => message));
  return { context, tasks: context.getBean(ScheduledTasks), logged };
}

export function gate<T = void>() {
  let open!: (value: T) => void;
  return { opened: new Promise<T>((resolve) => (open = resolve)), open };
}

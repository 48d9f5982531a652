import type { ScheduledTaskDescription } from '@vernal/autoconfigure';
import type { Logger } from '@vernal/boot';
import { type SchedulerClock, sleep } from '../clock.js';
import { POLL_INTERVAL } from '../locks/task-lock.js';
import type { Schedule } from '../schedules/schedule.js';
import type { Task } from './task.js';
import type { Timeline } from './timelines.js';

/** The time is read again at least this often, because a timer notices neither a clock that is set nor a machine that sleeps. */
const MAX_SLEEP = 30_000;
/** The wait after another replica has claimed a firing. */
const LOST_CLAIM_SLEEP = 50;
/** A clock that is set back by less than this gets no warning. */
const SET_BACK_TOLERANCE = 60_000;

/** Fires one schedule of a task. */
export class ScheduleRunner {
  #startedAt = 0;
  /** The start on the timeline's clock. */
  #readyAt: number | undefined;
  #nextExecution: Date | undefined;
  #isFailing = false;
  #wasSetBack = false;

  constructor(
    private readonly task: Task,
    private readonly schedule: Schedule,
    private readonly timeline: Timeline,
    private readonly clock: SchedulerClock,
    private readonly logger: Logger,
  ) {}

  describe(): ScheduledTaskDescription {
    const { name, lastExecution } = this.task;
    const { cron, fixedDelay, fixedRate, initialDelay } = this.schedule;
    return { name, cron, fixedDelay, fixedRate, initialDelay, nextExecution: this.#nextExecution, lastExecution };
  }

  /** Resolves when the signal has aborted or the schedule has no further firing. It never rejects. */
  async run(signal: AbortSignal): Promise<void> {
    this.#startedAt = this.clock.monotonic();
    // The first firing waits for a timer too, so that it does not run inside the event that started the schedule.
    let delay = await this.#attempt(signal, false);
    while (delay !== undefined) {
      await sleep(this.clock, Math.min(delay, MAX_SLEEP), signal);
      delay = signal.aborted ? undefined : await this.#attempt(signal, true);
    }
    this.#nextExecution = undefined;
  }

  /** Only a lock's server can make a step fail. An outage is logged once. */
  async #attempt(signal: AbortSignal, mayFire: boolean): Promise<number | undefined> {
    const { name } = this.task;
    try {
      const delay = await this.#step(mayFire);
      if (this.#isFailing) this.logger.info(`The scheduled task ${name} can use its lock again.`);
      this.#isFailing = false;
      return delay;
    } catch (error) {
      if (signal.aborted) return undefined;
      const message = `The scheduled task ${name} cannot use its lock, and does not run until it can.`;
      if (!this.#isFailing) this.logger.error(message, Object(error) as object);
      this.#isFailing = true;
      return POLL_INTERVAL;
    }
  }

  /** Fires if a run is due. Returns the time until the next step. */
  async #step(mayFire: boolean): Promise<number | undefined> {
    const { now, lastFiring, lastEnd, isRunning } = await this.timeline.read();
    this.#readyAt = Math.min(now, this.#readyAt ?? Math.floor(now - (this.clock.monotonic() - this.#startedAt)));
    this.#nextExecution = undefined;
    if (isRunning) return POLL_INTERVAL;
    const due = this.schedule.next({ readyAt: this.#readyAt, lastFiring, lastEnd });
    if (due === undefined) return undefined;

    if (due > now || !mayFire) {
      this.#nextExecution = new Date(this.schedule.cron === undefined ? this.clock.now() + due - now : due);
      this.#warnIfSetBack(lastFiring - now > SET_BACK_TOLERANCE, this.#nextExecution);
      return Math.max(due - now, 0);
    }
    const hasFired = await this.timeline.fire(this.schedule.firingOf(due, now));
    return hasFired ? 0 : LOST_CLAIM_SLEEP;
  }

  #warnIfSetBack(isSetBack: boolean, next: Date): void {
    if (isSetBack && !this.#wasSetBack) {
      this.logger.warn(
        `The clock was set back. The scheduled task ${this.task.name} repeats no firing, so it waits until ${next.toJSON()}.`,
      );
    }
    this.#wasSetBack = isSetBack;
  }
}

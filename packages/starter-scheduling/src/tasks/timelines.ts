import { type SchedulerClock, sleep } from '../clock.js';
import { POLL_INTERVAL, type TaskLock } from '../locks/task-lock.js';
import type { Task } from './task.js';

/** The time and a task's latest run, in milliseconds on one clock. A time that there has not been is `-Infinity`. */
export interface TimelineState {
  readonly now: number;
  readonly lastFiring: number;
  readonly lastEnd: number;
  /** Whether the task is running elsewhere. */
  readonly isRunning: boolean;
}

/** Knows the time and a schedule's latest run, and starts the next run. */
export interface Timeline {
  read(): TimelineState | Promise<TimelineState>;
  /** Runs the task, unless another run has begun since the last `read`. Returns whether it did. */
  fire(firing: number): Promise<boolean>;
}

/** The timeline of a schedule that this process runs on its own. */
export class LocalTimeline implements Timeline {
  #lastFiring = -Infinity;
  #lastEnd = -Infinity;

  constructor(
    private readonly task: Task,
    private readonly clock: SchedulerClock,
    private readonly reading: 'now' | 'monotonic',
    private readonly closingSignal: AbortSignal,
  ) {}

  read(): TimelineState {
    const now = this.clock[this.reading]();
    // After the clock was set back, only the firings that have run are left out.
    this.#lastEnd = Math.min(this.#lastEnd, now);
    return { now, lastFiring: this.#lastFiring, lastEnd: this.#lastEnd, isRunning: false };
  }

  fire(firing: number): Promise<boolean> {
    return this.task.inTurn(async () => {
      if (this.closingSignal.aborted) return false;
      this.#lastFiring = firing;
      await this.task.fire(new Date(this.clock.now()));
      this.#lastEnd = this.clock[this.reading]();
      return true;
    });
  }
}

/** The timeline that replicas share through a lock. Its clock is that of the lock's server. */
export class SharedTimeline implements Timeline {
  /** What the server said at the last `read`. */
  #storedFiring = 0;
  // The latest that this replica has seen, because a server that restarts may have forgotten them.
  #lastFiring = -Infinity;
  #lastEnd = -Infinity;

  constructor(
    private readonly task: Task,
    private readonly lock: TaskLock,
    private readonly clock: SchedulerClock,
    private readonly closingSignal: AbortSignal,
  ) {}

  async read(): Promise<TimelineState> {
    const { now, lastFiring, lockedUntil } = await this.lock.read();
    const isRunning = lockedUntil > now;
    this.#storedFiring = lastFiring;
    this.#lastFiring = Math.max(this.#lastFiring, lastFiring || -Infinity);
    if (!isRunning) this.#lastEnd = Math.max(this.#lastEnd, lockedUntil || -Infinity);
    return { now, lastFiring: this.#lastFiring, lastEnd: this.#lastEnd, isRunning };
  }

  fire(firing: number): Promise<boolean> {
    // It always grows, so that no other replica's claim on the same reading can succeed afterwards.
    const claim = { previousFiring: this.#storedFiring, firing: Math.max(Math.ceil(firing), this.#storedFiring + 1) };
    return this.task.inTurn(async () => {
      if (this.closingSignal.aborted) return false;
      return this.lock.runIfFree(claim, (lost) => {
        this.#lastFiring = claim.firing;
        return this.task.fire(new Date(this.clock.now()), lost);
      });
    });
  }

  /** Waits for the lock, and calls the task without using up a firing. Gives the task's result or error. */
  callByHand(): Promise<unknown> {
    return this.task.inTurn(async () => {
      let result: unknown;
      const call = async (lost: AbortSignal): Promise<void> => {
        result = await this.task.call(new Date(this.clock.now()), lost);
      };
      for (;;) {
        const { lastFiring } = await this.lock.read();
        if (await this.lock.runIfFree({ previousFiring: lastFiring, firing: lastFiring }, call)) return result;
        await sleep(this.clock, POLL_INTERVAL, this.closingSignal);
      }
    });
  }
}

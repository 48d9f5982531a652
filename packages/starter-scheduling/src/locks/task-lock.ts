import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { type ApplicationContext, type Logger, UsageError } from '@vernal/boot';
import { type SchedulerClock, sleep } from '../clock.js';
import type { LockClaim, LockState, SchedulerLock } from './scheduler-lock.js';

/** How often a lock is read while another replica holds it, or while its server fails. */
export const POLL_INTERVAL = 1000;
/** The longest wait for the server, unless the lease is shorter. */
const MAX_SERVER_WAIT = 5000;
/** The part of a lease that a holder relies on. The rest is time to stop before another replica can begin. */
const TRUSTED_PART = 0.9;

/** What the locks of all tasks share. */
export interface TaskLockOptions {
  readonly server: SchedulerLock;
  readonly lease: number;
  readonly clock: SchedulerClock;
  readonly logger: Logger;
  readonly context: Pick<ApplicationContext, 'closingSignal' | 'state'>;
}

/** The lock of one task. No call waits for the server without limit. */
export class TaskLock {
  constructor(
    private readonly name: string,
    private readonly options: TaskLockOptions,
  ) {}

  /** It rejects at once when the context begins to close. */
  read(): Promise<LockState> {
    return this.#ask((server) => server.read(this.name), this.options.context.closingSignal);
  }

  /**
   * Claims a firing, and holds the lock while the work runs. The work's signal aborts if the lock is lost. Returns
   * whether the claim succeeded.
   */
  async runIfFree(
    firings: Pick<LockClaim, 'previousFiring' | 'firing'>,
    work: (lost: AbortSignal) => Promise<void>,
  ): Promise<boolean> {
    const { lease, logger } = this.options;
    const claim = { ...firings, lease, holder: `${hostname()}:${process.pid}:${randomUUID()}` };
    const claimedAt = await this.#acquire(claim);
    if (claimedAt === undefined) return false;

    const [lost, finished] = [new AbortController(), new AbortController()];
    void this.#keepRenewing(claim, claimedAt, lost, finished.signal);
    try {
      await work(lost.signal);
      return true;
    } finally {
      finished.abort();
      await this.#ask((server) => server.release(this.name, claim)).catch((error: Error) =>
        logger.warn(`The lock ${this.name} was not released, and is free once its lease ends: ${error.message}`),
      );
    }
  }

  /** Returns when the request that succeeded was sent, or `undefined` if the claim was refused. */
  async #acquire(claim: LockClaim): Promise<number | undefined> {
    const sentAt = this.options.clock.monotonic();
    try {
      return (await this.#ask((server) => server.acquire(this.name, claim))) ? sentAt : undefined;
    } catch (error) {
      const confirmedAt = error instanceof UsageError ? undefined : await this.#confirm(claim, error as Error);
      if (confirmedAt === undefined) throw error;
      return confirmedAt;
    }
  }

  /** A claim that got no answer may have succeeded, and then no other replica would run its firing. A renewal tells. */
  async #confirm(claim: LockClaim, error: Error): Promise<number | undefined> {
    const { clock, logger, context } = this.options;
    for (let attempt = 1; !context.closingSignal.aborted; attempt++) {
      const sentAt = clock.monotonic();
      try {
        return (await this.#ask((server) => server.renew(this.name, claim))) ? sentAt : undefined;
      } catch {
        if (attempt === 1)
          logger.error(`The task of the lock ${this.name} waits until the lock's server answers.`, error);
        await sleep(clock, POLL_INTERVAL, context.closingSignal);
      }
    }
    return undefined;
  }

  /** It goes on after the lease has run out, because work that ignores its signal should keep the lock if it can. */
  async #keepRenewing(
    claim: LockClaim,
    claimedAt: number,
    lost: AbortController,
    finished: AbortSignal,
  ): Promise<void> {
    const { lease, clock, logger } = this.options;
    const lose = (why: string): void => {
      if (lost.signal.aborted || finished.aborted) return;
      const message = `The lock ${this.name} was lost, because ${why}.`;
      logger.warn(`${message} The task's signal is aborted.`);
      lost.abort(new DOMException(message, 'AbortError'));
    };
    // The server's lease began after the request was sent, so it ends later than this one.
    const expireAfter = (sentAt: number): (() => void) =>
      clock.setTimer(() => lose('it could not be renewed in time'), sentAt + lease * TRUSTED_PART - clock.monotonic());
    let cancelExpiry = expireAfter(claimedAt);
    finished.addEventListener('abort', () => cancelExpiry());

    for (;;) {
      await sleep(clock, lease / 5, finished);
      if (finished.aborted || this.options.context.state === 'closed') return cancelExpiry();
      const sentAt = clock.monotonic();
      const isRenewed = await this.#ask((server) => server.renew(this.name, claim), finished).catch((error: Error) =>
        logger.debug(`The lock ${this.name} was not renewed.`, error),
      );
      if (finished.aborted) return;
      if (isRenewed === false) return lose('its server no longer names this holder');
      if (!isRenewed) continue;
      cancelExpiry();
      cancelExpiry = expireAfter(sentAt);
    }
  }

  async #ask<T>(request: (server: SchedulerLock) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const { server, lease, clock } = this.options;
    const limit = Math.min(lease * TRUSTED_PART, MAX_SERVER_WAIT);
    signal?.throwIfAborted();
    const waiting = new AbortController();
    const stopWaiting = (): void => waiting.abort();
    signal?.addEventListener('abort', stopWaiting);
    const tooLate = sleep(clock, limit, waiting.signal).then(() => {
      signal?.throwIfAborted();
      throw new Error(`The lock's server did not answer within ${Math.round(limit)} ms.`);
    });
    try {
      return await Promise.race([tooLate, (async () => request(server))()]);
    } finally {
      signal?.removeEventListener('abort', stopWaiting);
      stopWaiting();
    }
  }
}

import { onIdle } from './idle.js';
import { deferred, isPromise, now } from './promises.js';

/** The longest time between two readings of the limits, which may change while a wait is under way. */
const POLL_INTERVAL = 100;

/** The time limits of a wait, in milliseconds. `Infinity` or an absent field means no limit. */
export interface StallLimits {
  /** The time that remains until the wait fails. */
  readonly timeLeft?: number;
  /** The time between two calls of `onSlow`. */
  readonly slowInterval?: number;
}

/** What the owner of a {@link StallDetector} decides. */
export interface StallPolicy {
  /** The error that ends a wait. The cause is `idle` if the event loop has emptied, so that it can never finish. */
  createError(cause: 'idle' | 'timeout'): unknown;
  /** Read repeatedly during a timed wait. `waited` is how long that wait has lasted. */
  limits?(waited: number): StallLimits;
  /** Called each `slowInterval` of a timed wait. It may call `interrupt`. */
  onSlow?(): void;
  /** Called when the detector is first interrupted, for any reason. */
  onInterrupt?(): void;
}

/** Ends a wait with an error when it can never finish, takes too long, or is interrupted. It keeps no process alive. */
export class StallDetector {
  readonly #policy: StallPolicy;
  readonly #interruption = deferred<never>();
  #reason: { readonly error: unknown } | undefined;
  #waits = 0;
  #timedWaits = 0;
  #stopWatchingIdle: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(policy: StallPolicy) {
    this.#policy = policy;
  }

  /** The error that it was interrupted with, if any. */
  get error(): unknown {
    return this.#reason?.error;
  }

  /** Fails every current and later wait with this error. Only the first call has an effect. */
  interrupt(error: unknown): void {
    if (this.#reason) return;
    this.#reason = { error };
    this.#interruption.reject(error);
    this.#policy.onInterrupt?.();
  }

  /** Throws the error that it was interrupted with, if any. */
  throwIfInterrupted(): void {
    if (this.#reason) throw this.#reason.error;
  }

  /** Settles as `action` does, unless the wait is ended first. Calls may nest. With `timed: false` no limit applies. */
  async guard<T>(action: () => T | Promise<T>, { timed = true } = {}): Promise<T> {
    this.throwIfInterrupted();
    if (this.#waits++ === 0) this.#stopWatchingIdle = onIdle(() => this.interrupt(this.#policy.createError('idle')));
    if (timed && this.#timedWaits++ === 0) this.#startTimer();
    try {
      const result = action();
      return isPromise(result) ? await Promise.race([this.#interruption.promise, result]) : result;
    } finally {
      if (timed && --this.#timedWaits === 0) clearTimeout(this.#timer);
      if (--this.#waits === 0) this.#stopWatchingIdle?.();
    }
  }

  #startTimer(): void {
    const policy = this.#policy;
    if (!policy.limits) return;
    const startedAt = now();
    let lastSlowAt = startedAt;

    const readLimits = (): { untilTimeout: number; untilSlow: number } => {
      const { timeLeft = Infinity, slowInterval = Infinity } = policy.limits!(now() - startedAt);
      return { untilTimeout: timeLeft, untilSlow: lastSlowAt + slowInterval - now() };
    };
    const schedule = (): void => {
      const { untilTimeout, untilSlow } = readLimits();
      this.#timer = setTimeout(check, Math.max(Math.min(untilTimeout, untilSlow, POLL_INTERVAL), 1)).unref();
    };
    const check = (): void => {
      const { untilTimeout, untilSlow } = readLimits();
      if (untilTimeout <= 0) return this.interrupt(policy.createError('timeout'));
      if (untilSlow <= 0) {
        lastSlowAt = now();
        policy.onSlow?.();
      }
      if (!this.#reason) schedule();
    };
    schedule();
  }
}

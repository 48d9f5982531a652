import type { PendingWork } from '../../definitions/errors/runtime-errors.js';
import { TemporaryStorage } from '../../support/async/async-local.js';
import { countMarkedWaits, markedWait, type Waiter } from '../../support/async/await-chain.js';
import { ObservedPromise } from '../../support/async/observed-promise.js';
import { type Deferred, deferred, isPromise } from '../../support/async/promises.js';

/**
 * How a closing context waits for a piece of work.
 *
 * - `tracked`: up to the shutdown time-out. An overrun is a shutdown problem.
 * - `grace`: up to the grace period. An overrun is a warning.
 * - `startup`: a step of the start, which is awaited before anything is stopped.
 * - `shutdown`: a hook that the closing itself has called.
 */
export type WorkKind = 'tracked' | 'grace' | 'startup' | 'shutdown';

/** Identifies the work that is calling, also after an `await`. All contexts share it. */
const currentWork = new TemporaryStorage<Work>();
/** The same for work that is not followed across `await`, while it is on the call stack. */
let synchronousWork: Work | undefined;

/** The time between two checks of whether work waits for the `close()` that it has caused. */
const RECHECK_INTERVAL = 50;

/** One piece of work that is under way. */
export class Work {
  #ended: Deferred<void> | undefined;

  constructor(
    readonly tracker: WorkTracker,
    public kind: WorkKind,
    /** A function, because finding a bean's source position is slow and is seldom needed. */
    readonly describe: () => PendingWork,
    /** The work that started this one, and so may wait for it. */
    public parent: Work | undefined,
  ) {}

  /** Whether the context still has to wait for it. */
  get isPending(): boolean {
    return this.tracker.pending.has(this);
  }

  /** Resolves once it is no longer pending. */
  get ended(): Promise<void> {
    return this.isPending ? (this.#ended ??= deferred()).promise : Promise.resolve();
  }

  /** Stops the context from waiting for it. Later calls do nothing. */
  end(): void {
    this.tracker.pending.delete(this);
    this.parent = undefined;
    this.#ended?.resolve();
  }
}

/** Records the work under way in one context, so that closing can wait for it. */
export class WorkTracker {
  readonly pending = new Set<Work>();

  constructor(private readonly parent: WorkTracker | undefined) {}

  /**
   * Calls `action`, and records it as work until it returns or its promise settles. Without `followAwaits`, a call of
   * `close()` after its first `await` is not recognised as its own, and no `AsyncLocalStorage` is enabled.
   */
  run<T>(kind: WorkKind, describe: () => PendingWork, action: () => T, followAwaits = true): T {
    const work = new Work(this, kind, describe, synchronousWork ?? currentWork.current);
    this.pending.add(work);
    const finish = (): void => {
      work.end();
      if (followAwaits) currentWork.release();
    };
    const outer = synchronousWork;
    synchronousWork = work;
    let result: T | undefined;
    try {
      result = followAwaits ? currentWork.run(work, action) : action();
      return isPromise(result) ? (markedWait(result, finish) as T) : result;
    } finally {
      synchronousWork = outer;
      if (!isPromise(result)) finish();
    }
  }

  /** The pending work of one kind. */
  pendingOf(kind: WorkKind): Work[] {
    return [...this.pending].filter((work) => work.kind === kind);
  }

  /**
   * The promise that `close()` returns to the current caller, such that nothing waits for itself. Once work awaits it,
   * the closing no longer waits for that work. For a hook that the closing has called, it resolves at once.
   */
  promiseForCaller(closed: Promise<void>, onAwait?: () => void): Promise<void> {
    const lineage: Work[] = [];
    for (let work = synchronousWork ?? currentWork.current; work; work = work.parent) {
      if (work.isPending) lineage.push(work);
    }
    const callers = lineage.filter((work) => work.tracker.#isWithin(this));
    if (callers.length === 0 && !onAwait) return closed;

    const outcome = deferred();
    closed.then(outcome.resolve, outcome.reject);
    return ObservedPromise.of(outcome.promise, (waiter) => {
      if (callers.some((work) => work.kind === 'shutdown' && work.isPending)) return outcome.resolve();
      void releaseWaitingWork(callers, lineage, waiter);
      onAwait?.();
    });
  }

  #isWithin(ancestor: WorkTracker): boolean {
    return this === ancestor || (this.parent !== undefined && this.parent.#isWithin(ancestor));
  }
}

/**
 * Ends each of `callers` once it is known to wait for `close()`. `lineage` is all the work that led to that call,
 * innermost first. The others may have called `void stop()` and still need their beans, so they get the grace period.
 */
async function releaseWaitingWork(callers: readonly Work[], lineage: readonly Work[], waiter: Waiter): Promise<void> {
  for (const work of callers) if (work.kind === 'startup') work.end();
  while (callers.some(({ isPending }) => isPending)) {
    const waiting = lineage.slice(0, await countMarkedWaits(waiter));
    for (const work of callers) {
      if (waiting.includes(work)) work.end();
      else work.kind = 'grace';
    }
    await new Promise((resolve) => setTimeout(resolve, RECHECK_INTERVAL).unref());
  }
}

/** A call that has a permit, or had one. */
export interface Holder {
  readonly semaphore: Semaphore;
  /** The calls that share its permit, outermost first. Only the last can lend it. */
  readonly sharers: Holder[];
  /** The calls made by this one that are waiting. */
  readonly waiters: Set<Waiter>;
  isRunning: boolean;
}

/** A call that waits for a permit. */
export interface Waiter {
  /** The running calls that it was made from. */
  readonly callers: readonly Holder[];
  readonly grant: (holder: Holder) => void;
  readonly refuse: (error: unknown) => void;
}

/**
 * A first-come, first-served semaphore that can be re-entered. A call that holds a permit lends it to the calls that it
 * makes, one at a time. So those never wait for their own caller, and cannot exceed the limit by running in parallel.
 */
export class Semaphore {
  /** The number of permits in use. */
  active = 0;
  readonly #waiters = new Set<Waiter>();

  constructor(private readonly limit: number) {}

  /** The calls that are waiting, oldest first. */
  get waiters(): ReadonlySet<Waiter> {
    return this.#waiters;
  }

  /** Borrows the permit of one of `callers`, or else takes a free one. */
  tryAcquire(callers: readonly Holder[]): Holder | undefined {
    const lender = callers.find((caller) => caller.semaphore === this && caller.sharers.at(-1) === caller);
    if (lender) return this.#addHolder(lender.sharers);
    if (this.active >= this.limit) return undefined;
    this.active++;
    return this.#addHolder([]);
  }

  enqueue(waiter: Waiter): void {
    this.#waiters.add(waiter);
    for (const caller of waiter.callers) if (caller.semaphore === this) caller.waiters.add(waiter);
  }

  dequeue(waiter: Waiter): void {
    this.#waiters.delete(waiter);
    for (const caller of waiter.callers) caller.waiters.delete(waiter);
  }

  /** A permit stays in use until every call that shares it has ended, even one that its caller did not await. */
  release(holder: Holder): void {
    const { sharers } = holder;
    const wasLast = sharers.at(-1) === holder;
    holder.isRunning = false;
    sharers.splice(sharers.lastIndexOf(holder), 1);
    if (!wasLast) return;

    const [next] = sharers.at(-1)?.waiters ?? this.#waiters;
    if (next) {
      this.dequeue(next);
      next.grant(this.#addHolder(sharers));
    } else if (sharers.length === 0) {
      this.active--;
    }
  }

  #addHolder(sharers: Holder[]): Holder {
    const holder = { semaphore: this, sharers, waiters: new Set<Waiter>(), isRunning: true };
    sharers.push(holder);
    return holder;
  }
}

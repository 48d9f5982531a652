/** What the lock's server knows of a task. Times are whole milliseconds since the epoch, by the server's clock. */
export interface LockState {
  /** The server's time. */
  readonly now: number;
  /** The `firing` of the latest claim that succeeded, or 0. */
  readonly lastFiring: number;
  /** When the lease ends, or when the lock was released, or 0. The lock is held while this is after `now`. */
  readonly lockedUntil: number;
}

/** One attempt to take a task's lock. */
export interface LockClaim {
  /** Unique to this attempt. */
  readonly holder: string;
  /** How long the lock is held unless it is renewed, in milliseconds. */
  readonly lease: number;
  /** The `lastFiring` that the caller has read. */
  readonly previousFiring: number;
  /** The new `lastFiring`. */
  readonly firing: number;
}

/** A bean of this class holds the locks of tasks, in place of PostgreSQL or Redis. Each method must be atomic. */
export abstract class SchedulerLock {
  /** Gives the state of a task, which may never have run. */
  abstract read(name: string): Promise<LockState>;
  /** Takes the lock if it is not held and `lastFiring` is still `previousFiring`. Returns whether it did. */
  abstract acquire(name: string, claim: LockClaim): Promise<boolean>;
  /** Sets `lockedUntil` to `lease` from now if this holder took the lock last and has not released it. Returns whether it did. */
  abstract renew(name: string, claim: LockClaim): Promise<boolean>;
  /** Sets `lockedUntil` to now and forgets the holder, if this holder took the lock last. */
  abstract release(name: string, claim: LockClaim): Promise<void>;
}

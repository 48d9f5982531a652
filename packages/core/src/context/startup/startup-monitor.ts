import { AWAITING_DEPENDENCIES, type Creation } from '../../create/creation.js';
import type { BeanCreator } from '../../create/bean-creator.js';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { referTo } from '../../definitions/errors/bean-reference.js';
import {
  BeanCreationError,
  describePendingWork,
  type PendingWork,
  StalledStartError,
} from '../../definitions/errors/runtime-errors.js';
import { onIdle } from '../../support/async/idle.js';
import { deferred, isPromise, MAX_DELAY } from '../../support/async/promises.js';
import { StallDetector } from '../../support/async/stall-detector.js';
import { reachable } from '../../support/graph/paths.js';
import type { ContextSettings } from '../context-settings.js';
import type { WorkTracker } from '../shutdown/work-tracker.js';

interface StepOptions {
  /** The bean whose method the step calls. */
  readonly definition?: BeanDefinition;
  /** See {@link WorkTracker.run}. */
  readonly followAwaits?: boolean;
}

/** Runs the steps of a start and knows what they are waiting for, so that a stall or a time-out can name it. */
export class StartupMonitor {
  readonly #detector: StallDetector;
  #describeCurrentStep: (() => PendingWork) | undefined;
  /** The creations whose own code awaits `close()`. */
  readonly #awaitingClose = new Set<Creation>();
  #awaitingCloseChanged = deferred();

  constructor(
    private readonly settings: ContextSettings,
    private readonly creator: BeanCreator,
    private readonly work: WorkTracker,
  ) {
    const { logger, slowStartInterval, startupTimeout, timeSpent } = settings;
    this.#detector = new StallDetector({
      createError: (cause) => new StalledStartError(this.#waitingFor(), cause === 'idle' ? undefined : startupTimeout),
      limits: (waited) => ({ timeLeft: startupTimeout - (timeSpent?.() ?? waited), slowInterval: slowStartInterval }),
      onSlow: () => logger.warn(`The start is still waiting for ${describePendingWork(this.#waitingFor())}.`),
      onInterrupt: () => {
        if (creator.state === 'open') creator.state = 'aborted';
      },
    });
  }

  /** Settles as the start does, unless it stalls, times out or is interrupted first. */
  guard<T>(start: () => Promise<T>): Promise<T> {
    return this.#detector.guard(start);
  }

  /** Ends the start with this error, unless it has already ended with another. No further step begins. */
  interrupt(error: unknown): void {
    this.#detector.interrupt(error);
  }

  /** Runs a step that only waits for creations or for event delivery, which a shutdown already knows about. */
  async waitFor(step: string, action: () => unknown): Promise<void> {
    await this.#runStep(() => ({ step }), action);
  }

  /** Runs a step that calls the application's code. An error of a bean's method is wrapped with the bean's name. */
  async perform(step: string, action: () => unknown, { definition, followAwaits }: StepOptions = {}): Promise<void> {
    const describe = (): PendingWork => ({ bean: definition && referTo(definition), step });
    await this.#runStep(describe, () => this.work.run('startup', describe, action, followAwaits), definition);
  }

  /** Runs a phase of the start, and records its duration if steps are recorded. */
  async phase<T>(name: string, action: () => T | Promise<T>): Promise<T> {
    const step = this.settings.startup?.start(name);
    try {
      return await action();
    } finally {
      step?.end();
    }
  }

  /** Keeps {@link drain} from waiting for a creation that awaits `close()`, and for those that depend on it. */
  stopWaitingFor(creation: Creation): void {
    this.#awaitingClose.add(creation);
    this.#awaitingCloseChanged.resolve();
    this.#awaitingCloseChanged = deferred();
  }

  /** Waits for the creations and the step that are under way. Gives those that time out or can never finish. */
  async drain(timeout: number): Promise<PendingWork[]> {
    if (this.#detector.error instanceof StalledStartError || this.#pendingPromises().length === 0) return [];
    const givenUp = deferred<'given up'>();
    const giveUp = (): void => givenUp.resolve('given up');
    const timer = setTimeout(giveUp, Math.min(timeout, MAX_DELAY)).unref();
    const stopWatching = onIdle(giveUp);
    try {
      for (let pending = this.#pendingPromises(); pending.length > 0; pending = this.#pendingPromises()) {
        const waits = [Promise.allSettled(pending), this.#awaitingCloseChanged.promise, givenUp.promise];
        if ((await Promise.race(waits)) === 'given up') return this.#waitingFor();
      }
      return [];
    } finally {
      clearTimeout(timer);
      stopWatching();
    }
  }

  async #runStep(describe: () => PendingWork, action: () => unknown, definition?: BeanDefinition): Promise<void> {
    this.#detector.throwIfInterrupted();
    try {
      const result = action();
      this.#describeCurrentStep = describe;
      if (isPromise(result)) await result;
    } catch (error) {
      if (!definition) throw error;
      throw new BeanCreationError(referTo(definition), describe().step, [definition.label], error);
    } finally {
      this.#describeCurrentStep = undefined;
    }
    this.#detector.throwIfInterrupted();
  }

  #pendingPromises(): Promise<void>[] {
    return [
      ...this.#pendingCreations().map(({ settled }) => settled),
      ...this.work.pendingOf('startup').map(({ ended }) => ended),
    ];
  }

  #pendingCreations(): Creation[] {
    const creations = [...this.creator.waitingCreations];
    if (this.#awaitingClose.size === 0) return creations;
    const awaitsClose = (creation: Creation): boolean =>
      [...reachable([creation], ({ blockers }) => blockers)].some((each) => this.#awaitingClose.has(each));
    return creations.filter((creation) => !awaitsClose(creation));
  }

  /** The beans that are running their own code. Failing that, those that wait for others, or else the current step. */
  #waitingFor(): PendingWork[] {
    const creations = this.#pendingCreations();
    if (creations.length === 0) return this.#describeCurrentStep ? [this.#describeCurrentStep()] : [];
    const working = creations.filter(({ step }) => step !== AWAITING_DEPENDENCIES);
    return (working.length > 0 ? working : creations).map(({ holder, step }) => ({
      bean: referTo(holder.definition),
      step,
    }));
  }
}

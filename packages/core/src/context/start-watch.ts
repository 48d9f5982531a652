import { onIdle } from '../support/async/idle.js';
import { deferred, isPromise, MAX_DELAY } from '../support/async/promises.js';
import { AWAITING_DEPENDENCIES } from '../create/creation.js';
import type { Creator } from '../create/creator.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import {
  BeanCreationError,
  describePendingWork,
  StalledStartError,
  type PendingWork,
} from '../definitions/errors/runtime-errors.js';
import type { ContextSettings } from './context-options.js';

/** Knows what a start is waiting for, and ends it when it stalls, overruns or is interrupted. */
export class StartWatch {
  readonly #interruption = deferred<never>();
  #reason: { error: unknown } | undefined;
  #current: { work: Promise<unknown>; step: string; definition: BeanDefinition | undefined } | undefined;

  constructor(
    private readonly settings: ContextSettings,
    private readonly creator: Creator,
  ) {}

  /** The beans that are at work themselves, rather than waiting for others; else whatever is under way. */
  get waitingFor(): PendingWork[] {
    const creations = [...this.creator.underWay];
    const working = creations.filter(({ step }) => step !== AWAITING_DEPENDENCIES);
    const beans = (working.length > 0 ? working : creations).map(({ slot, step }) => ({
      bean: referTo(slot.definition),
      step,
    }));
    if (beans.length > 0 || !this.#current) return beans;
    const { definition, step } = this.#current;
    return [{ bean: definition && referTo(definition), step }];
  }

  /** Settles as the start does, unless the start is interrupted first. */
  async guard<T>(start: () => Promise<T>): Promise<T> {
    const { logger, slowStartInterval, startupTimeout, timeSpent } = this.settings;
    const stall = (timeout?: number): void => this.interrupt(new StalledStartError(this.waitingFor, timeout));
    const remind = (): void => logger.warn(`The start is still waiting for ${describePendingWork(this.waitingFor)}.`);
    const stopWatching = onIdle(stall);
    const reminder = setInterval(remind, Math.min(slowStartInterval, MAX_DELAY)).unref();
    const timeLeft = Math.max(startupTimeout - timeSpent(), 0);
    const limit = timeLeft <= MAX_DELAY ? setTimeout(stall, timeLeft, startupTimeout).unref() : undefined;
    try {
      return await Promise.race([this.#interruption.promise, start()]);
    } finally {
      stopWatching();
      clearInterval(reminder);
      clearTimeout(limit);
    }
  }

  /** Ends the start with this error, unless it has already ended with another. Nothing further is begun. */
  interrupt(error: unknown): void {
    this.#reason ??= { error };
    this.#interruption.reject(error);
    if (this.creator.state === 'open') this.creator.state = 'sealed';
  }

  /** Runs one step of the start. What a bean's method throws is wrapped with the bean's name. */
  async perform(step: string, action: () => unknown, definition?: BeanDefinition): Promise<void> {
    this.#check();
    try {
      const work = action();
      if (isPromise(work)) await (this.#current = { work, step, definition }).work;
    } catch (error) {
      throw definition ? new BeanCreationError(referTo(definition), step, [definition.label], error) : error;
    } finally {
      this.#current = undefined;
    }
    this.#check();
  }

  /** Keeps {@link drain} from waiting for the step that is under way. */
  abandonStep(): void {
    this.#current = undefined;
  }

  /** Waits for the work that is under way. Gives what is still unfinished at the deadline, or can never finish. */
  async drain(): Promise<PendingWork[]> {
    const underWay = [
      ...[...this.creator.underWay].map(({ settled }) => settled),
      ...(this.#current ? [this.#current.work] : []),
    ];
    if (underWay.length === 0 || this.#reason?.error instanceof StalledStartError) return [];
    const givenUp = deferred();
    const timer = setTimeout(givenUp.resolve, Math.min(this.settings.shutdownTimeout, MAX_DELAY)).unref();
    const stopWatching = onIdle(givenUp.resolve);
    const unfinished = await Promise.race([
      Promise.allSettled(underWay).then(() => []),
      givenUp.promise.then(() => this.waitingFor),
    ]);
    clearTimeout(timer);
    stopWatching();
    return unfinished;
  }

  #check(): void {
    if (this.#reason) throw this.#reason.error;
  }
}

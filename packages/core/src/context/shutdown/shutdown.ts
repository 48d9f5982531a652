import { promiseOfHook } from '../../create/awaiting.js';
import type { Destroyer } from '../../create/destroy.js';
import type { ApplicationListener } from '../../definitions/contracts/application-listener.js';
import { type PendingWork, ShutdownError, type ShutdownReport } from '../../definitions/errors/runtime-errors.js';
import { isPromise } from '../../support/async/promises.js';
import type { ContextSettings } from '../context-settings.js';
import type { BeanCreator } from '../../create/bean-creator.js';
import type { ScopeRegistry } from '../../create/scopes/scope-registry.js';
import type { EventBus } from '../events/event-bus.js';
import type { LifecycleProcessor } from '../lifecycle-processor.js';
import type { StartupMonitor } from '../startup/startup-monitor.js';
import type { WorkTracker } from './work-tracker.js';
import type { TimeBudget } from './time-budget.js';
import { WorkDrain } from './work-drain.js';

/** The components of a context that take part in its shutdown. */
export interface ShutdownInputs {
  readonly settings: ContextSettings;
  readonly creator: BeanCreator;
  readonly scopes: ScopeRegistry;
  readonly events: EventBus;
  readonly lifecycleProcessor: LifecycleProcessor;
  readonly monitor: StartupMonitor;
  readonly work: WorkTracker;
}

/** What one shutdown is given. */
export interface ShutdownRequest {
  /** The event to publish. It is absent if the context had not finished starting. */
  readonly closedEvent: object | undefined;
  /** A child shares its parent's. */
  readonly budget: TimeBudget;
  /** Receives what goes wrong, after it has been logged. */
  readonly problems: ShutdownError[];
  closeChildren(): Promise<void>;
}

/** Undoes a complete or partial start, in reverse order. A step that fails is reported, and the rest still run. */
export class Shutdown {
  constructor(
    private readonly inputs: ShutdownInputs,
    private readonly request: ShutdownRequest,
  ) {}

  async run(): Promise<void> {
    const { settings, creator, scopes, events, lifecycleProcessor, work } = this.inputs;
    const { closedEvent, budget } = this.request;

    if (closedEvent) await this.#publish(closedEvent);
    else await this.#waitForCreations();
    await this.request.closeChildren();
    await lifecycleProcessor.stop(this.#report, budget);

    const drain = new WorkDrain(work, budget, settings, this.#report);
    await drain.waitUntilIdle();
    // That work may have started further children and lazy beans.
    await this.request.closeChildren();
    if (closedEvent) {
      creator.state = 'destroying';
      await this.#waitForCreations();
    }
    creator.onStartFailure = undefined;

    const destroyer: Destroyer = {
      beforeBean: () => drain.waitForLateWork(),
      callHook: (describe, hook) => this.#callHook(describe, hook),
    };
    await scopes.closeAll(destroyer);
    await creator.close(destroyer);
    await drain.waitForLateWork();
    scopes.release();
    events.close();
  }

  readonly #report: ShutdownReport = (problem) => {
    this.request.problems.push(problem);
    const details = problem.timeout === undefined ? (Object(problem.cause) as object) : undefined;
    this.inputs.settings.logger.error(problem.message, details);
  };

  async #waitForCreations(): Promise<void> {
    const { monitor, settings } = this.inputs;
    const { budget } = this.request;
    const timeout = budget.limit(settings.shutdownTimeout);
    const unfinished = await monitor.drain(timeout);
    if (unfinished.length > 0) budget.startReserve();
    for (const work of unfinished) this.#report(new ShutdownError(work, { timeout }));
  }

  /** A listener that throws or overruns does not keep the event from the other listeners. */
  async #publish(event: object): Promise<void> {
    const { events } = this.inputs;
    const describe = (): PendingWork => ({ step: 'A listener of ContextClosedEvent' });
    const guard = (listener: ApplicationListener): ApplicationListener => ({
      onApplicationEvent: async () =>
        this.#callHook(describe, () => promiseOfHook(listener.onApplicationEvent(event), listener)),
    });
    try {
      await events.multicast(event, events.listenersOf(event).map(guard));
    } catch (cause) {
      this.#report(new ShutdownError(describe(), { cause }));
    }
    await this.#callHook(describe, () => events.publishToParent(event));
  }

  /** Gives a promise only if the hook does. It never throws or rejects. */
  #callHook(describe: () => PendingWork, hook: () => unknown): Promise<void> | undefined {
    const { budget } = this.request;
    const fail = (cause: unknown): void => this.#report(new ShutdownError(describe(), { cause }));
    try {
      const result = this.inputs.work.run('shutdown', describe, hook);
      if (!isPromise(result)) return undefined;
      const timeout = budget.limit(this.inputs.settings.shutdownTimeout);
      return budget.waitFor(result, timeout).then((hasFinished) => {
        if (!hasFinished) this.#report(new ShutdownError(describe(), { timeout }));
      }, fail);
    } catch (cause) {
      fail(cause);
      return undefined;
    }
  }
}

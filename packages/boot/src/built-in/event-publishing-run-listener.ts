import { type ApplicationContext, type Environment, ORDER, type ApplicationListener } from '@vernal/core';
import { listensTo, messageOf, sortByOrder } from '@vernal/core/internal';
import {
  ApplicationContextInitializedEvent,
  ApplicationEnvironmentPreparedEvent,
  ApplicationFailedEvent,
  ApplicationPreparedEvent,
  ApplicationReadyEvent,
  ApplicationStartedEvent,
  ApplicationStartingEvent,
  type VernalApplicationEvent,
} from '../api/events/application-events.js';
import { AvailabilityChangeEvent, LivenessState, ReadinessState } from '../api/events/availability.js';
import type { BootstrapContext } from '../api/bootstrap-context.js';
import type { ApplicationRun } from '../api/application-run.js';
import type { Watchdog } from '../run/watchdog.js';
import type { ExtensionRegistry } from '../run/extension-registry.js';
import type { ApplicationRunListener } from '../api/run-listener.js';

interface Inputs extends Pick<ApplicationRun, 'logger'> {
  readonly listeners: ExtensionRegistry<ApplicationListener>;
  readonly watchdog: Watchdog;
}

/** Publishes an event for each step of a run: directly to the listeners before `refresh()`, then through the context. */
export class EventPublishingRunListener implements ApplicationRunListener {
  readonly [ORDER] = 0;

  constructor(
    private readonly application: VernalApplicationEvent['source'],
    private readonly args: readonly string[],
    private readonly run: Inputs,
  ) {}

  starting(bootstrapContext: BootstrapContext): Promise<void> {
    return this.#multicast(new ApplicationStartingEvent(this.application, this.args, bootstrapContext));
  }

  environmentPrepared(bootstrapContext: BootstrapContext, environment: Environment): Promise<void> {
    const { application, args } = this;
    return this.#multicast(new ApplicationEnvironmentPreparedEvent(application, args, bootstrapContext, environment));
  }

  contextPrepared(context: ApplicationContext): Promise<void> {
    return this.#multicast(new ApplicationContextInitializedEvent(this.application, this.args, context));
  }

  contextLoaded(context: ApplicationContext): Promise<void> {
    for (const listener of this.run.listeners.all) context.addApplicationListener(listener);
    return this.#multicast(new ApplicationPreparedEvent(this.application, this.args, context));
  }

  async started(context: ApplicationContext, timeTaken: number): Promise<void> {
    await context.publishEvent(new ApplicationStartedEvent(this.application, this.args, context, timeTaken));
    await context.publishEvent(new AvailabilityChangeEvent(context, LivenessState.CORRECT));
  }

  async ready(context: ApplicationContext, timeTaken: number): Promise<void> {
    await context.publishEvent(new ApplicationReadyEvent(this.application, this.args, context, timeTaken));
    if (context.state !== 'running') return;
    await context.publishEvent(new AvailabilityChangeEvent(context, ReadinessState.ACCEPTING_TRAFFIC));
  }

  async failed(context: ApplicationContext | undefined, error: unknown): Promise<void> {
    const event = new ApplicationFailedEvent(this.application, this.args, context, error);
    if (context?.state === 'running') return context.publishEvent(event);
    const listeners = new Set([...this.run.listeners.all, ...(context?.applicationListeners ?? [])]);
    for (const listener of sortByOrder(listeners)) {
      try {
        if (listensTo(listener, event)) await listener.onApplicationEvent(event);
      } catch (problem) {
        this.run.logger.warn(`${listener.constructor.name} failed on ApplicationFailedEvent: ${messageOf(problem)}`);
      }
    }
  }

  async #multicast(event: object): Promise<void> {
    const { listeners, watchdog } = this.run;
    for (const listener of listeners.all) {
      if (listensTo(listener, event)) await watchdog.call(listener, 'onApplicationEvent', event);
    }
  }
}

import { type ApplicationContext, type Environment, ORDER } from '@vernal/core';
import { listensTo, messageOf, sortByOrder } from '@vernal/core/internal';
import type { VernalApplication } from '../application/vernal-application.js';
import {
  ApplicationContextInitializedEvent,
  ApplicationEnvironmentPreparedEvent,
  ApplicationFailedEvent,
  ApplicationPreparedEvent,
  ApplicationReadyEvent,
  ApplicationStartedEvent,
  ApplicationStartingEvent,
} from '../api/events/application-events.js';
import { AvailabilityChangeEvent, LivenessState, ReadinessState } from '../api/events/availability.js';
import type { BootstrapContext } from '../api/bootstrap-context.js';
import type { Run } from '../run/run.js';
import type { ApplicationRunListener } from '../api/run-listener.js';

/** Turns the steps of a run into events: for the application's own listeners at first, and then for the context's. */
export class EventPublisher implements ApplicationRunListener {
  readonly [ORDER] = 0;

  constructor(
    private readonly application: VernalApplication,
    private readonly args: readonly string[],
    private readonly run: Run,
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
    const { listeners, watch } = this.run;
    for (const listener of listeners.all) {
      if (listensTo(listener, event)) await watch.call(listener, 'onApplicationEvent', event);
    }
  }
}

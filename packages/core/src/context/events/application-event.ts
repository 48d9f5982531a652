import type { ApplicationContext } from '../application-context.js';

/** The base of Vernal's own events. Yours need not extend it: any object can be an event. */
export abstract class ApplicationEvent<Source = unknown> {
  /** When the event was made, in milliseconds since the epoch. */
  readonly timestamp: number = Date.now();

  constructor(
    /** What the event is about, or what published it. */
    readonly source: Source,
  ) {}
}

/** An event about a context. A parent also receives its children's events, so check `context` where that matters. */
export abstract class ApplicationContextEvent extends ApplicationEvent<ApplicationContext> {
  /** The context that the event is about. */
  get context(): ApplicationContext {
    return this.source;
  }
}

/** Every singleton is ready and every lifecycle bean has started. */
export class ContextRefreshedEvent extends ApplicationContextEvent {}

/** The context is about to stop. Its beans can still be used. */
export class ContextClosedEvent extends ApplicationContextEvent {}

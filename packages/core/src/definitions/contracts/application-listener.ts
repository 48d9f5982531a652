import { mergedMetadataOf } from '../declarations/merged-metadata.js';
import { type Class, classOf } from '../../support/token.js';

/** Receives the events that `@Listener` on its class names, or all events. */
export interface ApplicationListener<E = object> {
  /** Handles an event. A promise is awaited before the next listener is called. */
  onApplicationEvent(event: E): unknown;
}

/** The options of `addApplicationListener`. */
export interface ListenerOptions {
  /** The classes of the events that it receives. */
  readonly events?: readonly Class[];
  /** Low comes first. */
  readonly order?: number;
  /** Gives it an event that was held during the start in the publisher's async context, as it gets any other event. */
  readonly inPublisherContext?: boolean;
}

/** Declare a bean of this class to replace the default delivery, which awaits each listener in turn. */
export abstract class ApplicationEventMulticaster {
  /** Delivers an event to the listeners that accept it. They are sorted by order. */
  abstract multicastEvent(event: object, listeners: readonly ApplicationListener[]): unknown;
}

/** Whether an event is of one of these classes. An empty list matches every event. */
export function isEventOf(classes: readonly Class[] | undefined, event: object): boolean {
  return !classes?.length || classes.some((type) => event instanceof type);
}

/** Whether a listener accepts an event. */
export function listensTo(listener: ApplicationListener<never>, event: object): boolean {
  return isEventOf(mergedMetadataOf(classOf(listener)).events, event);
}

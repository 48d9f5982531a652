import { mergedMetadataOf } from '../declarations/merged-metadata.js';
import { type Class, classOf } from '../../support/token.js';

/** Hears events: those that `@Listener` on its class names, else all. */
export interface ApplicationListener<E = object> {
  /** Handles an event. A promise is awaited before the next listener is called. */
  onApplicationEvent(event: E): unknown;
}

/** Declare a bean of this class to replace the default delivery, which awaits each listener in turn. */
export abstract class ApplicationEventMulticaster {
  /** Delivers an event to the listeners that want it, which come sorted by order. */
  abstract multicastEvent(event: object, listeners: readonly ApplicationListener[]): unknown;
}

/** Marks a listener of `ContextClosedEvent` whose steps each have a deadline already, so that it gets none as a whole. */
export const OWN_DEADLINES = Symbol('own deadlines');

/** Whether an event is of one of these classes. No class at all stands for every event. */
export function isEventOf(classes: readonly Class[] | undefined, event: object): boolean {
  return !classes?.length || classes.some((type) => event instanceof type);
}

/** Whether a listener wants an event. */
export function listensTo(listener: ApplicationListener<never>, event: object): boolean {
  return isEventOf(mergedMetadataOf(classOf(listener)).events, event);
}

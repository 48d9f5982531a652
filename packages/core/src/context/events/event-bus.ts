import { AsyncResource } from 'node:async_hooks';
import { promiseOfHook } from '../../create/awaiting.js';
import { orderOf, sortByOrder } from '../../definitions/order.js';
import {
  type ApplicationEventMulticaster,
  type ApplicationListener,
  isEventOf,
  type ListenerOptions,
  listensTo,
} from '../../definitions/contracts/application-listener.js';
import type { PendingWork } from '../../definitions/errors/runtime-errors.js';
import { mayReturnPromise } from '../../support/async/promises.js';
import { classOf, describeToken } from '../../support/token.js';
import type { WorkTracker } from '../shutdown/work-tracker.js';

/** A listener with what is needed to choose and sort it. */
export interface Subscription {
  readonly listener: ApplicationListener;
  readonly order: number;
  /** Whether its method may return a promise, and so may call `close()` after it has returned. */
  readonly mayBeAsync: boolean;
  readonly inPublisherContext?: boolean | undefined;
  wants(event: object): boolean;
}

interface HeldEvent {
  readonly event: object;
  readonly publisherContext: AsyncResource;
}

/** Awaits each listener in turn. If one throws, the rest are not called. */
export async function deliverInTurn(event: object, listeners: readonly ApplicationListener[]): Promise<void> {
  for (const listener of listeners) {
    const result = promiseOfHook(listener.onApplicationEvent(event), listener);
    if (result) await result;
  }
}

/** Delivers a context's events to its listeners, and then to its parent's. */
export class EventBus {
  /** The listeners that are not beans. */
  readonly added = new Map<ApplicationListener, ListenerOptions>();
  multicaster: ApplicationEventMulticaster | undefined;
  #beanSubscriptions: readonly Subscription[] = [];
  #sorted: readonly Subscription[] | undefined;
  #held: HeldEvent[] | undefined;
  #isLive = false;

  constructor(
    private readonly work: WorkTracker,
    private readonly parent: EventBus | undefined,
  ) {}

  get hasHeldEvents(): boolean {
    return this.#held !== undefined && this.#held.length > 0;
  }

  add(listener: ApplicationListener, options: ListenerOptions = {}): void {
    this.added.set(listener, options);
    this.#sorted = undefined;
  }

  /** Holds events from now until {@link release}, because listeners do not exist yet. */
  hold(): void {
    this.#held = [];
  }

  /** Adds the beans' listeners, then delivers the held events in order, including those that their listeners publish. */
  async release(beanSubscriptions: readonly Subscription[]): Promise<void> {
    this.#beanSubscriptions = beanSubscriptions;
    this.#sorted = undefined;
    this.#isLive = true;
    for (const { event, publisherContext } of this.#held ?? []) await this.#deliver(event, publisherContext);
    this.#held = undefined;
  }

  /** Drops the beans' listeners, and the events that a failed start never delivered. */
  close(): void {
    this.#beanSubscriptions = [];
    this.#sorted = this.#held = this.multicaster = undefined;
  }

  async publish(event: object): Promise<void> {
    if (this.#held) this.#held.push({ event, publisherContext: new AsyncResource('VernalHeldEvent') });
    else await this.#deliver(event);
  }

  /** The listeners that want an event, sorted. */
  listenersOf(event: object): ApplicationListener[] {
    return this.#subscriptionsFor(event).map(({ listener }) => listener);
  }

  /** Delivers an event to these listeners, through the multicaster if there is one. */
  multicast(event: object, listeners: readonly ApplicationListener[]): Promise<unknown> {
    if (!this.multicaster) return deliverInTurn(event, listeners);
    return Promise.resolve(this.multicaster.multicastEvent(event, listeners));
  }

  /** Passes an event on to the parent context, if there is one. */
  publishToParent(event: object): Promise<void> | undefined {
    return this.parent?.publish(event);
  }

  #deliver(event: object, publisherContext?: AsyncResource): Promise<unknown> | undefined {
    const subscriptions = this.#subscriptionsFor(event);
    if (subscriptions.length === 0 && !this.multicaster && !this.parent) return undefined;
    const listeners = subscriptions.map(({ listener, inPublisherContext }) =>
      publisherContext && inPublisherContext
        ? { onApplicationEvent: publisherContext.bind((held: object) => listener.onApplicationEvent(held)) }
        : listener,
    );
    const describe = (): PendingWork => ({ step: `a listener of ${describeToken(classOf(event) ?? Object)}` });
    const deliver = (): Promise<unknown> => {
      const delivery = this.multicast(event, listeners);
      return this.parent ? delivery.then(() => this.publishToParent(event)) : delivery;
    };
    return this.work.run('grace', describe, deliver, this.#needsFollowing(event, subscriptions));
  }

  /** Following work across `await` has a cost, which an event with only synchronous listeners does not pay. */
  #needsFollowing(event: object, subscriptions = this.#subscriptionsFor(event)): boolean {
    if (subscriptions.some(({ mayBeAsync }) => mayBeAsync)) return true;
    return this.parent !== undefined && this.parent.#needsFollowing(event);
  }

  #subscriptionsFor(event: object): Subscription[] {
    if (!this.#isLive) return [];
    this.#sorted ??= sortByOrder([...[...this.added].map(subscribe), ...this.#beanSubscriptions], ({ order }) => order);
    return this.#sorted.filter((each) => each.wants(event));
  }
}

function subscribe([listener, options]: [ApplicationListener, ListenerOptions]): Subscription {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is not called
  const mayBeAsync = mayReturnPromise(listener.onApplicationEvent);
  const { events, order = orderOf(listener), inPublisherContext } = options;
  const wants = (event: object): boolean => (events ? isEventOf(events, event) : listensTo(listener, event));
  return { listener, order, mayBeAsync, inPublisherContext, wants };
}

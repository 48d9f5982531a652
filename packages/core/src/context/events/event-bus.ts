import { isPromise } from '../../support/async/promises.js';
import { orderOf, sortByOrder } from '../../definitions/order.js';
import {
  type ApplicationEventMulticaster,
  type ApplicationListener,
  listensTo,
} from '../../definitions/contracts/application-listener.js';

/** A listener with what is needed to choose and sort it. */
export interface Subscription {
  readonly listener: ApplicationListener;
  readonly order: number;
  wants(event: object): boolean;
}

/** Awaits each listener in turn. One that throws stops the rest. */
export async function deliverInTurn(event: object, listeners: readonly ApplicationListener[]): Promise<void> {
  for (const listener of listeners) {
    const result = listener.onApplicationEvent(event);
    if (isPromise(result)) await result;
  }
}

/** Delivers a context's events to its listeners, and then to its parent's. */
export class EventBus {
  /** The listeners that were added by hand. */
  readonly added = new Set<ApplicationListener>();
  multicaster: ApplicationEventMulticaster | undefined;
  #ofBeans: readonly Subscription[] = [];
  #sorted: readonly Subscription[] | undefined;
  #held: object[] | undefined;
  #isLive = false;

  constructor(private readonly parent: EventBus | undefined) {}

  add(listener: ApplicationListener): void {
    this.added.add(listener);
    this.#sorted = undefined;
  }

  /** Holds events from now until {@link release}, because listeners do not exist yet. */
  hold(): void {
    this.#held = [];
  }

  /** Takes on the beans' listeners and delivers what was held, in order, along with what that publishes in turn. */
  async release(ofBeans: readonly Subscription[]): Promise<void> {
    this.#ofBeans = ofBeans;
    this.#sorted = undefined;
    this.#isLive = true;
    for (const event of this.#held ?? []) await this.#deliver(event);
    this.#held = undefined;
  }

  /** Lets go of the beans' listeners, and of events that a failed start never delivered. */
  close(): void {
    this.#ofBeans = [];
    this.#sorted = this.#held = this.multicaster = undefined;
  }

  async publish(event: object): Promise<void> {
    if (this.#held) this.#held.push(event);
    else await this.#deliver(event);
  }

  /** The listeners that want an event, sorted. */
  listenersOf(event: object): ApplicationListener[] {
    if (!this.#isLive) return [];
    this.#sorted ??= sortByOrder([...[...this.added].map(subscribe), ...this.#ofBeans], ({ order }) => order);
    return this.#sorted.filter((each) => each.wants(event)).map(({ listener }) => listener);
  }

  /** Delivers to these listeners as the context would, and then to the parent's. */
  async deliverTo(listeners: readonly ApplicationListener[], event: object): Promise<void> {
    await (this.multicaster ? this.multicaster.multicastEvent(event, listeners) : deliverInTurn(event, listeners));
    await this.parent?.publish(event);
  }

  #deliver(event: object): Promise<void> {
    return this.deliverTo(this.listenersOf(event), event);
  }
}

function subscribe(listener: ApplicationListener): Subscription {
  return { listener, order: orderOf(listener), wants: (event) => listensTo(listener, event) };
}

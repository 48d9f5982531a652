import { type ApplicationContext, type ApplicationListener, ORDER } from '@vernal/core';
import { deliverInTurn, listensTo, sortByOrder } from '@vernal/core/internal';
import { ApplicationEnvironmentPreparedEvent } from '../api/events/application-events.js';
import { loadListedClasses } from '../run/listed-classes.js';
import type { Run } from '../run/run.js';

/** Runs the classes of `context.initializer.classes` as one block, sorted among themselves. */
export class ListedInitializers {
  readonly [ORDER] = 0;

  constructor(private readonly run: Run) {}

  async initialize(context: ApplicationContext): Promise<void> {
    const { initializers, watch } = this.run;
    const classes = await loadListedClasses(this.run, 'context.initializer.classes', initializers.method);
    const listed = classes.map((type) => initializers.instanceOf(type));
    const due = new Set(listed.filter((each) => initializers.claim(each)));
    for (const initializer of sortByOrder(listed.filter((each) => due.has(each)))) {
      await watch.call(initializer, 'initialize', context);
    }
  }
}

/** Passes events to the classes of `context.listener.classes` as one block, from the moment they can be known. */
export class ListedListeners {
  readonly [ORDER] = 0;
  #listed: readonly ApplicationListener[] = [];

  constructor(private readonly run: Run) {}

  onApplicationEvent(event: object): Promise<void> | undefined {
    if (event instanceof ApplicationEnvironmentPreparedEvent) return this.#load().then(() => this.#deliver(event));
    return this.#listed.length > 0 ? this.#deliver(event) : undefined;
  }

  async #load(): Promise<void> {
    const { listeners } = this.run;
    const classes = new Set(await loadListedClasses(this.run, 'context.listener.classes', listeners.method));
    for (const { constructor } of classes.size > 0 ? listeners.all : []) classes.delete(constructor as never);
    this.#listed = sortByOrder(Array.from(classes, (type) => listeners.instanceOf(type)));
  }

  #deliver(event: object): Promise<void> {
    const listeners = this.#listed.filter((listener) => listensTo(listener, event));
    return deliverInTurn(event, listeners);
  }
}

import { type ApplicationContext, type ApplicationListener, ORDER } from '@vernal/core';
import { deliverInTurn, listensTo, sortByOrder } from '@vernal/core/internal';
import { ApplicationEnvironmentPreparedEvent } from '../api/events/application-events.js';
import { type ListedClassInputs, loadListedClasses } from '../run/listed-classes.js';
import type { Watchdog } from '../run/watchdog.js';
import type { ExtensionRegistry } from '../run/extension-registry.js';
import type { ApplicationContextInitializer } from '../api/decorators/initializer.js';

interface Inputs extends ListedClassInputs {
  readonly initializers: ExtensionRegistry<ApplicationContextInitializer>;
  readonly listeners: ExtensionRegistry<ApplicationListener>;
  readonly watchdog: Watchdog;
}

/** Calls the initializers that `context.initializer.classes` lists, one after another, sorted by order. */
export class DelegatingInitializer {
  readonly [ORDER] = 0;
  readonly isInfrastructure = true;

  constructor(private readonly run: Inputs) {}

  async initialize(context: ApplicationContext): Promise<void> {
    const { initializers, watchdog } = this.run;
    const classes = await loadListedClasses(this.run, 'context.initializer.classes', initializers.method);
    const listed = classes.map((type) => initializers.instanceOf(type));
    const notCalledYet = new Set(listed.filter((each) => initializers.markAsCalled(each)));
    for (const initializer of sortByOrder(listed.filter((each) => notCalledYet.has(each)))) {
      await watchdog.call(initializer, 'initialize', context);
    }
  }
}

/** Passes events to the listeners that `context.listener.classes` lists, from the environment event on. */
export class DelegatingApplicationListener {
  readonly [ORDER] = 0;
  readonly isInfrastructure = true;
  #delegates: readonly ApplicationListener[] = [];

  constructor(private readonly run: Inputs) {}

  onApplicationEvent(event: object): Promise<void> | undefined {
    if (event instanceof ApplicationEnvironmentPreparedEvent) return this.#load().then(() => this.#deliver(event));
    return this.#delegates.length > 0 ? this.#deliver(event) : undefined;
  }

  async #load(): Promise<void> {
    const { listeners } = this.run;
    const classes = new Set(await loadListedClasses(this.run, 'context.listener.classes', listeners.method));
    for (const { constructor } of classes.size > 0 ? listeners.all : []) classes.delete(constructor as never);
    this.#delegates = sortByOrder(Array.from(classes, (type) => listeners.instanceOf(type)));
  }

  #deliver(event: object): Promise<void> {
    const listeners = this.#delegates.filter((listener) => listensTo(listener, event));
    return deliverInTurn(event, listeners);
  }
}

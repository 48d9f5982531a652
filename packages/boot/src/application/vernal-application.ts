import type { ApplicationContext } from '@vernal/core';
import { sortByOrder } from '@vernal/core/internal';
import { Run } from '../run/run.js';
import { ApplicationLauncher } from '../run/application-launcher.js';
import { callApplicationHooks } from '../api/hooks.js';
import type { BootstrapOptions, InitializerLike, ListenerLike, ApplicationSource } from '../api/options.js';
import { ExplicitExtensions } from '../run/explicit-extensions.js';

/** An application that can be adjusted before it runs. Each `run()` creates a context of its own. */
export class VernalApplication {
  /** What the application is made of. */
  readonly sources: readonly ApplicationSource[];
  readonly #initializers = new ExplicitExtensions<InitializerLike>();
  readonly #listeners = new ExplicitExtensions<ListenerLike>();
  #options: BootstrapOptions = {};
  /** The latest run, until it fails or its context closes. */
  #currentRun: Run | undefined;

  constructor(sources: ApplicationSource | readonly ApplicationSource[], options: BootstrapOptions = {}) {
    this.sources = [sources].flat();
    this.configure(options);
  }

  /** The current options, without the initializers and listeners. */
  get options(): Readonly<BootstrapOptions> {
    return this.#options;
  }

  /** Changes options for the runs that follow. Initializers and listeners are added; any other option is replaced. */
  configure({ initializers = [], listeners = [], ...options }: BootstrapOptions): this {
    this.#options = { ...this.#options, ...options };
    return this.addInitializers(initializers).addListeners(listeners);
  }

  /** Adds initializers to those that are discovered. */
  addInitializers(...initializers: (InitializerLike | readonly InitializerLike[])[]): this {
    this.#initializers.add(initializers.flat());
    return this;
  }

  /** Adds listeners to those that are discovered. */
  addListeners(...listeners: (ListenerLike | readonly ListenerLike[])[]): this {
    this.#listeners.add(listeners.flat());
    return this;
  }

  /** Replaces the initializers, discovered ones too. A discovered one with `isInfrastructure` stays, as Vernal's own do. */
  setInitializers(...initializers: (InitializerLike | readonly InitializerLike[])[]): this {
    this.#initializers.replace(initializers.flat());
    return this;
  }

  /** Replaces the listeners, discovered ones too. A discovered one with `isInfrastructure` stays, as Vernal's own do. */
  setListeners(...listeners: (ListenerLike | readonly ListenerLike[])[]): this {
    this.#listeners.replace(listeners.flat());
    return this;
  }

  /**
   * The initializers, sorted by order. Those given in code appear as they were given. Discovered and scanned ones belong
   * to a run, so they are included from its first event until its context closes.
   */
  getInitializers(): InitializerLike[] {
    const all = this.#currentRun?.initializers.allAsGiven as InitializerLike[] | undefined;
    return all ?? sortByOrder(this.#initializers.entries);
  }

  /** Like {@link getInitializers}, for the listeners. */
  getListeners(): ListenerLike[] {
    const all = this.#currentRun?.listeners.allAsGiven as ListenerLike[] | undefined;
    return all ?? sortByOrder(this.#listeners.entries);
  }

  /** Starts the application. If that fails, it reports why, closes what had started and rejects. */
  async run(args?: readonly string[]): Promise<ApplicationContext> {
    const given = {
      initializers: this.#initializers,
      listeners: this.#listeners,
      hookListeners: callApplicationHooks(this),
    };
    const run = new Run(this, args ? { ...this.#options, args } : this.#options, given);
    this.#currentRun = run;
    const forget = (): void => {
      if (this.#currentRun === run) this.#currentRun = undefined;
    };
    const launching = new ApplicationLauncher(run).launch();
    void launching.then(({ closed }) => closed).then(forget, forget);
    return launching;
  }
}

/** Starts an application from its main class, and resolves to the running context. */
export function bootstrap(
  sources: ApplicationSource | readonly ApplicationSource[],
  options?: BootstrapOptions,
): Promise<ApplicationContext> {
  return new VernalApplication(sources, options).run();
}

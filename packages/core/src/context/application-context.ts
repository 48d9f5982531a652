import type { AnnotationKey, AnnotationUse } from '../definitions/annotations/annotation.js';
import { deferred, isCausedByAbort } from '../support/async/promises.js';
import { scannedClasses } from '../collect/configuration-class-parser.js';
import type { Importable } from '../definitions/contracts/import-selector.js';
import type { BeanFactory } from '../definitions/bean-factory.js';
import type { BeanDefinitionRegistryPostProcessor, BeanFactoryPostProcessor } from '../definitions/callbacks.js';
import { Environment } from '../environment/environment.js';
import {
  ContextStateError,
  type PendingWork,
  type ShutdownError,
  StartAbortedError,
} from '../definitions/errors/runtime-errors.js';
import { ContextClosedEvent, ContextRefreshedEvent } from './events/application-event.js';
import type { ApplicationListener, ListenerOptions } from '../definitions/contracts/application-listener.js';
import { CallStack } from '../metadata/call-stack.js';
import { type BeanGraph, toBeanGraph } from '../plan/bean-graph.js';
import type { Plan } from '../plan/planned-bean.js';
import type { ScanFilter } from '../definitions/contracts/scan-options.js';
import { scanClasses } from '../scan/scanner.js';
import type { OpenScope } from '../definitions/contracts/scope.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import type { Token } from '../support/token.js';
import type { TsyringeContainer } from '../plan/tsyringe/container-type.js';
import { type ContextOptions, toSettings } from './context-options.js';
import { BeanLookup, type LookupKey } from './bean-lookup.js';
import { ContextInternals } from './context-internals.js';
import type { ContextState } from './context-settings.js';
import { incompletePlanOf, planBeans } from './startup/plan-beans.js';
import { Shutdown } from './shutdown/shutdown.js';
import { TimeBudget } from './shutdown/time-budget.js';
import type { WorkTracker } from './shutdown/work-tracker.js';
import { type Creation, currentCreation } from '../create/creation.js';
import { UsageError } from '../support/errors/vernal-error.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { isLazy, startBeans } from './startup/start-beans.js';

/** Gives the functions at the end of this file access to a context's private components. */
let internalsOf: (context: ApplicationContext) => { readonly work: WorkTracker; readonly lookup: BeanLookup };

/** Holds an application's beans: checks how they fit together, starts them in order and stops them in order. */
export class ApplicationContext {
  /** Names the context in logs. */
  id = 'application';
  /** The context whose beans and settings this one sees. */
  readonly parent: ApplicationContext | undefined;
  /** The settings and profiles. */
  readonly environment: Environment;

  readonly #internals: ContextInternals;
  readonly #lookup: BeanLookup;
  readonly #closed = deferred();
  readonly #shutdownProblems: ShutdownError[] = [];
  /** The children that have begun to start and have not closed, oldest first. */
  readonly #children = new Set<ApplicationContext>();
  #closingController: AbortController | undefined;
  #state: ContextState = 'new';
  #planning: Promise<Plan> | undefined;

  static {
    internalsOf = (context) => ({ work: context.#internals.work, lookup: context.#lookup });
  }

  constructor(options: ContextOptions = {}) {
    const { parent, environment = new Environment() } = options;
    if (parent && parent.environment !== environment) environment.inherit(parent.environment);
    this.parent = parent;
    this.environment = environment;
    this.#internals = new ContextInternals(this, environment, toSettings(options), parent && parent.#internals);
    this.#lookup = new BeanLookup(this.#internals, () => this.#state);
    this.registerInstance(ApplicationContext, this).registerInstance(Environment, environment);
  }

  /** The stage of its life. */
  get state(): ContextState {
    return this.#state;
  }

  /** The bean definitions. They can be changed until the beans are planned. */
  get beanFactory(): BeanFactory {
    return this.#internals.beanFactory;
  }

  /** The probable mistakes found during the start. Those that need no bean are all there once `plan()` has settled. */
  get warnings(): StartupWarnings {
    return this.#internals.settings.warnings;
  }

  /** A child of tsyringe's root container in which every bean resolves. */
  get container(): TsyringeContainer {
    if (!this.#internals.beanFactory.isFrozen)
      throw new ContextStateError('context.container cannot be had before refresh().');
    return this.#internals.tsyringe.container;
  }

  /** Resolves once the context has closed, whether through `close()` or a failed start. */
  get closed(): Promise<void> {
    return this.#closed.promise;
  }

  /** Aborts as the context begins to close. */
  get closingSignal(): AbortSignal {
    if (!this.#closingController) {
      this.#closingController = new AbortController();
      // Any amount of concurrent work may listen to it.
      (require('node:events') as typeof import('node:events')).setMaxListeners(0, this.#closingController.signal);
      if (this.#state === 'closing' || this.#state === 'closed') this.#closingController.abort();
    }
    return this.#closingController.signal;
  }

  /** The hooks and tracked work that threw or overran while the context closed. Each has been logged. */
  get shutdownProblems(): readonly ShutdownError[] {
    return this.#shutdownProblems;
  }

  /** Adds classes, with their imports and `@Bean` methods. A class that is registered twice counts once. */
  register(...classes: Importable[]): this {
    this.beanFactory.register(...classes);
    return this;
  }

  /** Adds a value that already exists. The container neither initialises nor destroys it. */
  registerInstance<T>(token: Token<T> | string, value: NoInfer<T>): this {
    this.beanFactory.registerInstance(token, value);
    return this;
  }

  /** Loads the files below a folder and registers their components. A relative path is from the working directory. */
  async scan(directory: string | URL, filter: ScanFilter = {}): Promise<void> {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it only marks a frame
    const caller = new CallStack(this.scan).file;
    const { classes, files } = await scanClasses(directory, filter, caller ? [caller] : [], this.warnings);
    this.register(scannedClasses(classes, files));
  }

  /** Adds a post-processor of definitions, which runs before those that are beans. */
  addBeanFactoryPostProcessor(processor: BeanFactoryPostProcessor | BeanDefinitionRegistryPostProcessor): void {
    if (this.#planning) throw new ContextStateError('A factory post-processor must be added before refresh().');
    this.#internals.postProcessors.push(processor);
  }

  /** Adds a listener that is not a bean. */
  addApplicationListener(
    listener: ApplicationListener<never> | ((event: object) => unknown),
    options?: ListenerOptions,
  ): void {
    this.#internals.events.add(typeof listener === 'function' ? { onApplicationEvent: listener } : listener, options);
  }

  /** The listeners that were added with {@link addApplicationListener}. */
  get applicationListeners(): readonly ApplicationListener[] {
    return [...this.#internals.events.added.keys()];
  }

  /**
   * Collects and checks the beans, builds none but factory post-processors, and gives their graph. It rejects if the
   * wiring has problems, unless `allowProblems` is set: then the graph lacks the dependencies that cannot be resolved.
   */
  async plan({ allowProblems = false }: { readonly allowProblems?: boolean } = {}): Promise<BeanGraph> {
    const { collector, settings, monitor } = this.#internals;
    const plan = await (this.#planning ?? monitor.guard(() => this.#prepare())).catch((error: unknown) => {
      const incomplete = allowProblems && incompletePlanOf(error);
      if (!incomplete) throw error;
      return incomplete;
    });
    return toBeanGraph(plan, collector.switchedOff, collector.conditionsPassed, (each) => isLazy(each, settings));
  }

  /** Starts the context, once. If it fails, what had started is stopped and destroyed before it rejects. */
  async refresh(): Promise<void> {
    if (this.#state !== 'new') throw new ContextStateError(`refresh() runs once, and this context is ${this.#state}.`);
    if (this.parent?.state === 'new') throw new ContextStateError('Refresh the parent context before its child.');
    this.#state = 'starting';
    if (this.parent) this.parent.#children.add(this);
    const { monitor, events } = this.#internals;
    try {
      await monitor.guard(async () => {
        await startBeans(this.#internals, await this.#prepare());
        await monitor.waitFor('a listener of ContextRefreshedEvent', () => {
          this.#state = 'running';
          return events.publish(new ContextRefreshedEvent(this));
        });
      });
    } catch (error) {
      monitor.interrupt(error);
      this.#beginClosing(false, new TimeBudget());
      await this.closed;
      throw error;
    }
  }

  /** The bean of a token or name. It never waits: for a lazy or scoped bean that is async, use {@link getBeanAsync}. */
  getBean<T>(token: Token<T>): T;
  /** The bean of a name or a definition. */
  getBean<T = unknown>(name: string | BeanDefinition): T;
  /** The bean that has this name and is of this type. */
  getBean<T>(name: string, type: Token<T>): T;
  getBean(key: LookupKey, type?: Token): unknown {
    return type === undefined ? this.#lookup.get(key) : this.#lookup.getNamed(key, type);
  }

  /** The bean of a token or name, once it is ready. */
  getBeanAsync<T>(token: Token<T>): Promise<T>;
  /** The bean of a name or a definition, once it is ready. */
  getBeanAsync<T = unknown>(name: string | BeanDefinition): Promise<T>;
  /** The bean that has this name and is of this type, once it is ready. */
  getBeanAsync<T>(name: string, type: Token<T>): Promise<T>;
  getBeanAsync(key: LookupKey, type?: Token): Promise<unknown> {
    return this.#lookup.getAsync(key, type);
  }

  /** This context's own beans of a token, sorted by order. */
  getBeans<T>(token: Token<T>): T[] {
    return this.#lookup.getAll(token) as T[];
  }

  /** Every use of an annotation on this context's own beans, in registration order. It builds no bean. */
  findAnnotated<Options>(annotation: AnnotationKey<Options>): AnnotationUse<Options>[] {
    return this.beanFactory.findAnnotated(annotation);
  }

  /** Whether this context or an ancestor has a bean of a token or name. */
  containsBean(key: Token | string): boolean {
    return this.#internals.registry.find(key).length > 0;
  }

  /** Delivers an event to this context's listeners, then to its parent's. While beans start, it is held for later. */
  publishEvent(event: object): Promise<void> {
    return this.#internals.events.publish(event);
  }

  /**
   * Runs work that must finish before any bean is destroyed. The signal is {@link closingSignal}. The name appears in
   * the log if the work overruns the shutdown time-out. It rejects without running the work if the context is closed.
   * Work that ends with the signal's abort error has not failed, so that rejection need not be handled.
   */
  track<T>(name: string, work: (signal: AbortSignal) => T | PromiseLike<T>): Promise<T> {
    const result: Promise<T> = this.#track(name, work).catch((error: unknown) => {
      if (isCausedByAbort(error, this.closingSignal)) result.catch(() => {});
      throw error;
    });
    return result;
  }

  async #track<T>(name: string, work: (signal: AbortSignal) => T | PromiseLike<T>): Promise<T> {
    if (typeof name !== 'string' || typeof work !== 'function') {
      throw new UsageError("track() takes a name and a function, as in track('import', async (signal) => {}).");
    }
    if (this.#state === 'closed')
      throw new ContextStateError(`The work "${name}" cannot begin: the context is closed.`);
    return this.#internals.work.run(
      'tracked',
      () => ({ step: name }),
      () => Promise.resolve(work(this.closingSignal)),
    );
  }

  /** Runs a function in a new instance of a scope, and resolves to its result once that scope's beans are destroyed. */
  async runInScope<T>(name: string, work: () => T | PromiseLike<T>): Promise<T> {
    const scope = this.openScope(name);
    return this.#internals.work.run(
      'grace',
      () => ({ step: `runInScope('${name}')` }),
      async () => {
        try {
          // A query builder does its work when it is awaited, which has to happen inside the scope.
          return await scope.run(() => Promise.resolve(work()));
        } finally {
          await scope.close();
        }
      },
    );
  }

  /** Opens an instance of a scope that the caller has to close. */
  openScope(name: string): OpenScope {
    if (this.#state === 'closed')
      throw new ContextStateError(`The scope "${name}" cannot open: the context is closed.`);
    return this.#internals.scopes.open(name);
  }

  /**
   * Closes the children, stops the lifecycle beans, waits for the work under way, and destroys the beans, dependents
   * first. It runs once, never rejects, and aborts a start. Work or a hook that awaits it does not wait for itself.
   */
  close(): Promise<void> {
    this.#close(new TimeBudget());
    const creation = currentCreation();
    const onAwait = creation && ((): void => this.#stopWaitingFor(creation));
    return this.#internals.work.promiseForCaller(this.closed, onAwait);
  }

  /** Closes the context, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #prepare(): Promise<Plan> {
    if (!this.#planning) this.#internals.events.hold();
    return (this.#planning ??= planBeans(this.#internals));
  }

  #close(budget: TimeBudget): void {
    const wasRunning = this.#state === 'running';
    if (this.#state === 'new' || this.#state === 'starting') this.#internals.monitor.interrupt(new StartAbortedError());
    this.#beginClosing(wasRunning, budget);
  }

  #beginClosing(wasRunning: boolean, budget: TimeBudget): void {
    if (this.#state === 'closing' || this.#state === 'closed') return;
    this.#state = 'closing';
    const shutdown = new Shutdown(this.#internals, {
      closedEvent: wasRunning ? new ContextClosedEvent(this) : undefined,
      budget,
      problems: this.#shutdownProblems,
      closeChildren: () => this.#closeChildren(budget),
    });
    // It begins in a microtask, so that a bean that calls close() first runs on to its next `await`.
    Promise.resolve()
      .then(() => shutdown.run())
      .finally(() => {
        this.#lookup.clear();
        this.#state = 'closed';
        if (this.parent) this.parent.#children.delete(this);
      })
      .then(this.#closed.resolve, this.#closed.reject);
    this.#closingController?.abort();
  }

  async #closeChildren(budget: TimeBudget): Promise<void> {
    for (const child of [...this.#children].reverse()) {
      child.#close(budget);
      await child.closed;
      this.#shutdownProblems.push(...child.shutdownProblems);
    }
  }

  #stopWaitingFor(creation: Creation): void {
    this.#internals.monitor.stopWaitingFor(creation);
    for (const child of this.#children) child.#stopWaitingFor(creation);
  }
}

/** Runs work that a closing context waits for during the grace period only, such as a runner. */
export function trackWithGracePeriod<T>(
  context: ApplicationContext,
  description: PendingWork,
  work: () => T | PromiseLike<T>,
): Promise<T> {
  return internalsOf(context).work.run(
    'grace',
    () => description,
    async () => work(),
  );
}

/** A context's own beans of a token with their definitions, sorted by order, once all of them are ready. */
export function getBeansAsync<T>(
  context: ApplicationContext,
  token: Token<T>,
): Promise<{ definition: BeanDefinition; bean: T }[]> {
  return internalsOf(context).lookup.getAllAsync(token) as Promise<{ definition: BeanDefinition; bean: T }[]>;
}

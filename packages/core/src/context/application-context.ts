import { deferred } from '../support/async/promises.js';
import { scannedClasses } from '../collect/configuration-class-parser.js';
import type { Importable } from '../definitions/contracts/import-selector.js';
import type { BeanFactory } from '../definitions/bean-factory.js';
import type { BeanDefinitionRegistryPostProcessor, BeanFactoryPostProcessor } from '../definitions/callbacks.js';
import { Environment } from '../environment/environment.js';
import { ContextStateError, type ShutdownError, StartAbortedError } from '../definitions/errors/runtime-errors.js';
import { ContextRefreshedEvent } from './events/application-event.js';
import type { ApplicationListener } from '../definitions/contracts/application-listener.js';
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
import { Lookup } from './lookup.js';
import { ContextInternals } from './context-internals.js';
import { prepare } from './prepare.js';
import { shutDown } from './shut-down.js';
import { isLazy, start } from './start.js';

/** Where a context is in its life. It moves one way only. */
export type ContextState = 'new' | 'starting' | 'running' | 'closing' | 'closed';

/** Holds an application's beans: checks how they fit together, starts them in order and stops them in order. */
export class ApplicationContext {
  /** Names the context in logs. */
  id = 'application';
  /** The context whose beans and settings this one sees. */
  readonly parent: ApplicationContext | undefined;
  /** The settings and profiles. */
  readonly environment: Environment;

  readonly #parts: ContextInternals;
  readonly #lookup: Lookup;
  readonly #closed = deferred();
  readonly #shutdownProblems: ShutdownError[] = [];
  #state: ContextState = 'new';
  #planning: Promise<Plan> | undefined;

  constructor(options: ContextOptions = {}) {
    const { parent, environment = new Environment() } = options;
    if (parent && parent.environment !== environment) environment.inherit(parent.environment);
    this.parent = parent;
    this.environment = environment;
    this.#parts = new ContextInternals(this, toSettings(options), parent && parent.#parts);
    this.#lookup = new Lookup(this.#parts);
    this.registerInstance(ApplicationContext, this).registerInstance(Environment, environment);
  }

  /** Where it is in its life. */
  get state(): ContextState {
    return this.#state;
  }

  /** The definitions, to read or, before the plan is drawn up, to change. */
  get beanFactory(): BeanFactory {
    return this.#parts.beanFactory;
  }

  /** The probable mistakes found during the start. Those that need no bean are all there once `plan()` has settled. */
  get warnings(): StartupWarnings {
    return this.#parts.settings.warnings;
  }

  /** A child of tsyringe's root container in which every bean resolves. */
  get container(): TsyringeContainer {
    if (!this.#parts.isFrozen) throw new ContextStateError('context.container cannot be had before refresh().');
    return this.#parts.tsyringe.container;
  }

  /** Resolves once the context has closed, whether through `close()` or a failed start. */
  get closed(): Promise<void> {
    return this.#closed.promise;
  }

  /** The hooks that threw or overran while the context closed. Each has been logged. */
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
    const caller = new CallStack(this.scan).position?.file;
    const { classes } = await scanClasses(directory, filter, caller ? [caller] : []);
    this.register(scannedClasses(classes));
  }

  /** Adds a post-processor of definitions, which runs before those that are beans. */
  addBeanFactoryPostProcessor(processor: BeanFactoryPostProcessor | BeanDefinitionRegistryPostProcessor): void {
    if (this.#planning) throw new ContextStateError('A factory post-processor must be added before refresh().');
    this.#parts.postProcessors.push(processor);
  }

  /** Adds a listener that is not a bean. */
  addApplicationListener(listener: ApplicationListener<never> | ((event: object) => unknown)): void {
    this.#parts.events.add(typeof listener === 'function' ? { onApplicationEvent: listener } : listener);
  }

  /** The listeners that were added with {@link addApplicationListener}. */
  get applicationListeners(): readonly ApplicationListener[] {
    return [...this.#parts.events.added];
  }

  /** Collects and checks the beans, builds none but factory post-processors, and gives their graph. */
  async plan(): Promise<BeanGraph> {
    const { collector, settings, watch } = this.#parts;
    const plan = await (this.#planning ?? watch.guard(() => this.#prepare()));
    return toBeanGraph(plan, collector.switchedOff, collector.conditionsPassed, (each) => isLazy(each, settings));
  }

  /** Starts the context, once. If it fails, what had started is stopped and destroyed before it rejects. */
  async refresh(): Promise<void> {
    if (this.#state !== 'new') throw new ContextStateError(`refresh() runs once, and this context is ${this.#state}.`);
    if (this.parent?.state === 'new') throw new ContextStateError('Refresh the parent context before its child.');
    this.#state = 'starting';
    const { watch, events } = this.#parts;
    try {
      await watch.guard(async () => {
        await start(this.#parts, await this.#prepare());
        await watch.perform('a listener of ContextRefreshedEvent', () => {
          this.#state = 'running';
          return events.publish(new ContextRefreshedEvent(this));
        });
      });
    } catch (error) {
      watch.interrupt(error);
      await this.#shutDown(false);
      throw error;
    }
  }

  /** The bean of a token or name. It never waits: for a lazy or scoped bean that is async, use {@link getBeanAsync}. */
  getBean<T>(token: Token<T>): T;
  getBean<T = unknown>(name: string): T;
  getBean(key: Token | string): unknown {
    return this.#lookup.get(key);
  }

  /** The bean of a token or name, once it is ready. */
  getBeanAsync<T>(token: Token<T>): Promise<T>;
  getBeanAsync<T = unknown>(name: string): Promise<T>;
  getBeanAsync(key: Token | string): Promise<unknown> {
    return this.#lookup.getAsync(key);
  }

  /** This context's own beans of a token, sorted by order. */
  getBeans<T>(token: Token<T>): T[] {
    return this.#lookup.getAll(token) as T[];
  }

  /** Whether this context or an ancestor has a bean of a token or name. */
  containsBean(key: Token | string): boolean {
    return this.#parts.registry.find(key).length > 0;
  }

  /** Delivers an event to this context's listeners, then to its parent's. While beans start, it is held for later. */
  publishEvent(event: object): Promise<void> {
    return this.#parts.events.publish(event);
  }

  /** Runs a function in a new instance of a scope, and resolves to its result once that scope's beans are destroyed. */
  async runInScope<T>(name: string, work: () => T | PromiseLike<T>): Promise<T> {
    const scope = this.openScope(name);
    try {
      // A query builder does its work when it is awaited, which has to happen inside the scope.
      return await scope.run(() => Promise.resolve(work()));
    } finally {
      await scope.close();
    }
  }

  /** Opens an instance of a scope that the caller has to close. */
  openScope(name: string): OpenScope {
    if (this.#state === 'closed')
      throw new ContextStateError(`The scope "${name}" cannot open: the context is closed.`);
    return this.#parts.scopes.open(name);
  }

  /** Stops and destroys the beans, dependents first. It runs once, never rejects, and cuts a start short. */
  close(): Promise<void> {
    const wasRunning = this.#state === 'running';
    if (this.#state === 'new' || this.#state === 'starting') this.#parts.watch.interrupt(new StartAbortedError());
    return this.#shutDown(wasRunning);
  }

  /** Closes the context, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #prepare(): Promise<Plan> {
    if (!this.#planning) this.#parts.events.hold();
    return (this.#planning ??= prepare(this.#parts));
  }

  #shutDown(wasRunning: boolean): Promise<void> {
    if (this.#state === 'closing' || this.#state === 'closed') return this.closed;
    this.#state = 'closing';
    // Through a promise, so that a close() from inside a bean's own code lets that code reach its first wait.
    Promise.resolve()
      .then(() => shutDown(this.#parts, wasRunning, this.#shutdownProblems))
      .finally(() => {
        this.#lookup.clear();
        this.#state = 'closed';
      })
      .then(this.#closed.resolve, this.#closed.reject);
    return this.closed;
  }
}

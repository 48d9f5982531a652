import type { AnnotationPlanner } from '../plan/annotations/annotation-planner.js';
import type { Environment } from '../environment/environment.js';
import type { CreationSettings } from './creation-settings.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { BeanPostProcessor } from '../definitions/callbacks.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanAccessError, ContextStateError } from '../definitions/errors/runtime-errors.js';
import { CircularDependencyError } from '../definitions/errors/wiring-errors.js';
import { shortestPath } from '../support/graph/paths.js';
import type { Plan, PlannedBean } from '../plan/planned-bean.js';
import type { ScopeInstance } from './scopes/scope-instance.js';
import type { ScopeRegistry } from './scopes/scope-registry.js';
import type { Token } from '../support/token.js';
import { buildCycle, takeFromCycle } from './build-cycle.js';
import { build } from './build.js';
import { Creation, type CreationObserver, currentCreation, runningCreation } from './creation.js';
import { type Destroyer, loggingDestroyer } from './destroy.js';
import { SingletonRegistry } from './singleton-registry.js';
import { BeanProxies, isScoped } from './bean-proxies.js';
import { captureWarning, findCaptor } from './captive-dependency.js';
import { BeanHolder } from './bean-holder.js';
import type { BeanGetter } from './dependency-value.js';

/** What a creator needs from its context. */
export interface BeanCreatorInputs {
  /** What `setApplicationContext` receives. */
  readonly applicationContext: object;
  readonly environment: Environment;
  readonly settings: CreationSettings;
  readonly scopes: ScopeRegistry;
  readonly annotations: AnnotationPlanner;
  readonly parent: BeanCreator | undefined;
  /** The definition that a lookup of a token or name chooses. */
  readonly selectDefinition: (key: Token | string) => BeanDefinition;
}

/** Creates the beans of one context. For each request of a bean, it shares an existing creation or begins a new one. */
export class BeanCreator implements CreationObserver {
  readonly applicationContext: object;
  readonly environment: Environment;
  readonly settings: CreationSettings;
  readonly selectDefinition: BeanCreatorInputs['selectDefinition'];
  readonly annotations: AnnotationPlanner;
  readonly singletons: SingletonRegistry;
  readonly proxies: BeanProxies;
  readonly holders = new Map<BeanDefinition, BeanHolder>();
  /** The creations that have awaited something and have not ended. */
  readonly waitingCreations = new Set<Creation>();
  plan: Plan = new Map();
  processors: readonly BeanPostProcessor[] = [];
  /** Called for each creation that fails. It is set only while the context starts. */
  onStartFailure: ((creation: Creation) => void) | undefined;
  /**
   * - `aborted`: the start has failed or was interrupted, so no further singleton is created.
   * - `destroying`: a singleton can still be created for a destroy hook, unless it needs a destroyed bean.
   * - `closed`: nothing is created.
   */
  state: 'open' | 'aborted' | 'destroying' | 'closed' = 'open';

  readonly #cycles = new Map<readonly PlannedBean[], Creation>();

  constructor(private readonly inputs: BeanCreatorInputs) {
    this.applicationContext = inputs.applicationContext;
    this.environment = inputs.environment;
    this.settings = inputs.settings;
    this.annotations = inputs.annotations;
    this.selectDefinition = inputs.selectDefinition;
    this.singletons = new SingletonRegistry(loggingDestroyer(inputs.settings), inputs.parent?.singletons);
    this.proxies = new BeanProxies({
      getTarget: (definition) => this.#getProxyTarget(definition),
      peek: (definition) => inputs.scopes.currentInstance(definition.scope)?.existingBean(this.holderOf(definition)),
      isAvailable: (definition) => inputs.scopes.isActive(definition.scope) && !this.#captorOf(definition),
      warnings: inputs.settings.warnings,
    });
  }

  get isStarting(): boolean {
    return this.onStartFailure !== undefined;
  }

  /** Whether another creator is this one, or that of an ancestor context. */
  isOrDescendsFrom(other: BeanCreator): boolean {
    return other === this || this.inputs.parent?.isOrDescendsFrom(other) === true;
  }

  /** Switches to a new plan. Beans that already exist are kept. */
  applyPlan(plan: Plan): void {
    this.plan = plan;
    plan.forEach((planned, definition) => {
      const holder = this.holders.get(definition);
      if (holder) holder.plan = planned;
      else this.holders.set(definition, new BeanHolder(this.holders.size, planned, this));
    });
  }

  /** The holder of a bean of this context or of an ancestor. */
  holderOf(definition: BeanDefinition): BeanHolder {
    const holder = this.holders.get(definition) ?? this.inputs.parent?.holderOf(definition);
    if (holder) return holder;
    throw new ContextStateError(
      `${definition.label} cannot be had yet: refresh() has not planned its context's beans.`,
    );
  }

  /** The creation that provides a bean in the current scope: a shared one, or a new one that has not run yet. */
  request(holder: BeanHolder, requester: Creation | undefined): Creation {
    if (holder.creator !== this) return holder.creator.request(holder, requester);
    if (this.state === 'closed')
      throw new ContextStateError(`${holder.definition.label} cannot be had: its context is closed.`);
    const { scope } = holder.definition;
    if (scope === 'prototype') return this.#begin(holder, requester, undefined);
    const scopeInstance = scope === 'singleton' ? undefined : this.inputs.scopes.instanceFor(holder.definition);
    const shared = scopeInstance ? scopeInstance.creations.get(holder) : holder.creation;
    if (shared && shared.state !== 'failed') return shared;
    const creation = this.#begin(holder, requester, scopeInstance);
    if (scopeInstance) scopeInstance.creations.set(holder, creation);
    else holder.creation = creation;
    return creation;
  }

  /** Requests a bean and runs its creation until it ends or has to wait. Records that the caller depends on it. */
  start(holder: BeanHolder, caller: Creation | undefined = runningCreation()): Creation {
    const creation = this.request(holder, caller);
    caller?.holder.recordDependency(holder);
    if (creation.state === 'new') creation.run();
    return creation;
  }

  /** Like {@link start}, for a caller that cannot finish without the bean. Throws if that makes a cycle. */
  startAsDependency(holder: BeanHolder, caller: Creation | undefined, advice: string): Creation {
    if (!caller || caller.state === 'done' || caller.state === 'failed') return this.start(holder, undefined);
    const creation = this.request(holder, caller);
    caller.holder.recordDependency(holder);
    if (creation.state === 'done') return creation;
    (caller.awaiting ??= []).push(creation);
    if (creation.state === 'new') creation.run();
    const cycle = shortestPath(
      caller,
      ({ awaiting }) => awaiting ?? [],
      (each) => each === caller,
    );
    if (!cycle) return creation;
    caller.awaiting.pop();
    const links = cycle.slice(0, -1).map(({ holder, step }) => ({ bean: referTo(holder.definition), point: step }));
    throw new CircularDependencyError(links, advice);
  }

  /** Gives a bean synchronously. Throws if its creation has to wait. */
  get(holder: BeanHolder): unknown {
    const bean = this.#getInstance(holder);
    return holder.isReady ? bean : this.preventCapture(holder.definition, bean);
  }

  /** What to give the calling code for a bean: a proxy, if a longer-lived bean is being created and could keep it. */
  preventCapture(definition: BeanDefinition, bean: unknown): unknown {
    const captor = this.#captorOf(definition);
    if (!captor) return bean;
    // An eager bean has to choose a key itself, as when it visits each tenant, so it means that very instance.
    const hasKeys = this.inputs.scopes.hasKeys(definition.scope);
    if (hasKeys && this.isStarting) return bean;
    if (!hasKeys && Object(bean) === bean) return this.proxyForCaller(definition);
    this.settings.warnings.add(captureWarning(captor, definition));
    return bean;
  }

  /** A proxy of a scoped bean if a longer-lived bean is being created, otherwise `undefined`. */
  proxyForCaller(definition: BeanDefinition): object | undefined {
    if (!this.#captorOf(definition)) return undefined;
    const caller = currentCreation()!;
    const proxy = caller.holder.creator.proxies.forBean(definition, definition.type);
    (caller.injectedProxies ??= []).push({ proxy });
    caller.holder.recordDependency(this.holderOf(definition));
    return proxy;
  }

  /** Whether a value is an existing singleton or registered instance, of this context or of an ancestor. */
  isBean(value: unknown): boolean {
    for (const { creation, original } of this.holders.values()) {
      if (original === value || creation?.result === value) return true;
    }
    return this.inputs.parent?.isBean(value) === true;
  }

  #captorOf(definition: BeanDefinition): Creation | undefined {
    const caller = isScoped(definition) ? currentCreation() : undefined;
    return caller && findCaptor(caller, definition, this.inputs.scopes);
  }

  #getProxyTarget(definition: BeanDefinition): unknown {
    const bean = this.#getInstance(this.holderOf(definition));
    const captor = this.#captorOf(definition);
    const isDeliberate = this.isStarting && this.inputs.scopes.hasKeys(definition.scope);
    if (captor && !isDeliberate) this.settings.warnings.add(captureWarning(captor, definition));
    return bean;
  }

  #getInstance(holder: BeanHolder): unknown {
    const caller = runningCreation();
    if (holder.isReady && !caller) return holder.creation!.result;
    const creation = this.startAsDependency(holder, caller, 'Ask for it once the bean that asks has been created.');
    if (creation.state === 'done') return creation.result;
    if (creation.state === 'failed') throw creation.result;
    throw new BeanAccessError(
      referTo(holder.definition),
      'is still being created, which takes awaiting. Use getBeanAsync.',
    );
  }

  /** {@link get} by definition, for providers. */
  readonly getBean: BeanGetter = (definition) => this.get(this.holderOf(definition));

  /** Throws if the bean may no longer be created. */
  checkOpen(holder: BeanHolder): void {
    const { label, scope, recipe } = holder.definition;
    if (this.state === 'open' || recipe.kind === 'instance') return;
    // Destroy hooks may still use prototypes and scoped beans, but a failed start creates nothing more.
    if (this.state !== 'closed' && scope !== 'singleton' && !this.isStarting) return;
    if (this.state === 'destroying' && !holder.prerequisites.some(({ isDestroyed }) => isDestroyed)) return;
    throw new ContextStateError(`${label} cannot be created: its context is closing.`);
  }

  /** Destroys the singletons. After that, no bean is created or returned. */
  async close(destroyer: Destroyer): Promise<void> {
    await this.singletons.destroy(destroyer);
    this.state = 'closed';
    this.#cycles.clear();
    for (const holder of this.holders.values()) holder.creation = holder.original = undefined;
  }

  onWait(creation: Creation): void {
    this.waitingCreations.add(creation);
  }

  onEnd(creation: Creation): void {
    if (this.waitingCreations.size > 0) this.waitingCreations.delete(creation);
    if (creation.state === 'failed') this.onStartFailure?.(creation);
  }

  #begin(holder: BeanHolder, requester: Creation | undefined, scopeInstance: ScopeInstance | undefined): Creation {
    const { cycle } = holder.plan;
    if (!cycle) return new Creation(holder, requester, (creation) => build(creation, scopeInstance), this);
    let cycleCreation = this.#cycles.get(cycle);
    if (!cycleCreation || cycleCreation.state === 'failed') {
      cycleCreation = new Creation(holder, requester, (creation) => buildCycle(creation, cycle), this);
      this.#cycles.set(cycle, cycleCreation);
    }
    return new Creation(holder, requester, (creation) => takeFromCycle(creation, cycleCreation), this);
  }
}

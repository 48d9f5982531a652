import type { ApplicationContext } from '../context/application-context.js';
import type { ContextSettings } from '../context/context-options.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { BeanPostProcessor } from '../definitions/callbacks.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanAccessError, ContextStateError } from '../definitions/errors/runtime-errors.js';
import { CircularDependencyError } from '../definitions/errors/wiring-errors.js';
import { shortestPath } from '../support/graph/paths.js';
import type { Plan, PlannedBean } from '../plan/planned-bean.js';
import type { ScopeInstance } from './scopes/scope-instance.js';
import type { Scopes } from './scopes/scopes.js';
import type { Token } from '../support/token.js';
import { buildCircle, takeFromCircle } from './build-circle.js';
import { build } from './build.js';
import { Creation, type CreationObserver, runningCreation } from './creation.js';
import { type Destroyer, loggingDestroyer } from './destroy.js';
import { Singletons } from './singletons.js';
import { BeanHolder } from './bean-holder.js';
import type { Fetch } from './supply.js';

/** What a creator needs from its context. */
export interface CreatorInputs {
  readonly context: ApplicationContext;
  readonly settings: ContextSettings;
  readonly scopes: Scopes;
  readonly parent: Creator | undefined;
  /** The definition that a lookup of a token or name chooses. */
  readonly choose: (key: Token | string) => BeanDefinition;
}

/** The third stage: decides, for each request of a bean, whether to share a creation or to begin one. */
export class Creator implements CreationObserver {
  readonly context: ApplicationContext;
  readonly settings: ContextSettings;
  readonly choose: CreatorInputs['choose'];
  readonly singletons: Singletons;
  readonly slots = new Map<BeanDefinition, BeanHolder>();
  /** The creations that have had to wait and have not ended. */
  readonly underWay = new Set<Creation>();
  plan: Plan = new Map();
  processors: readonly BeanPostProcessor[] = [];
  /** Hears of each creation that fails. It is set only while the context starts. */
  onStartFailure: ((creation: Creation) => void) | undefined;
  /**
   * - `aborted`: the start has failed or was interrupted, so no further singleton is created.
   * - `destroying`: a singleton can still be created for a destroy hook, unless it needs a destroyed bean.
   * - `closed`: nothing is created.
   */
  state: 'open' | 'aborted' | 'destroying' | 'closed' = 'open';

  readonly #circles = new Map<readonly PlannedBean[], Creation>();

  constructor(private readonly inputs: CreatorInputs) {
    this.context = inputs.context;
    this.settings = inputs.settings;
    this.choose = inputs.choose;
    this.singletons = new Singletons(loggingDestroyer(inputs.settings), inputs.parent?.singletons);
  }

  get isStarting(): boolean {
    return this.onStartFailure !== undefined;
  }

  /** Takes on a plan. Beans that exist stay as they are. */
  follow(plan: Plan): void {
    this.plan = plan;
    plan.forEach((planned, definition) => {
      const slot = this.slots.get(definition);
      if (slot) slot.plan = planned;
      else this.slots.set(definition, new BeanHolder(this.slots.size, planned, this));
    });
  }

  /** The slot of a bean of this context or of an ancestor. */
  slotOf(definition: BeanDefinition): BeanHolder {
    const slot = this.slots.get(definition) ?? this.inputs.parent?.slotOf(definition);
    if (slot) return slot;
    throw new ContextStateError(
      `${definition.label} cannot be had yet: refresh() has not planned its context's beans.`,
    );
  }

  /** The creation that gives a bean here and now: a shared one, or a new one that has yet to run. */
  request(slot: BeanHolder, requester: Creation | undefined): Creation {
    if (slot.creator !== this) return slot.creator.request(slot, requester);
    if (this.state === 'closed')
      throw new ContextStateError(`${slot.definition.label} cannot be had: its context is closed.`);
    const { scope } = slot.definition;
    if (scope === 'prototype') return this.#begin(slot, requester, undefined);
    const home = scope === 'singleton' ? undefined : this.inputs.scopes.instanceFor(slot.definition);
    const shared = home ? home.creations.get(slot) : slot.creation;
    if (shared && shared.state !== 'failed') return shared;
    const creation = this.#begin(slot, requester, home);
    if (home) home.creations.set(slot, creation);
    else slot.creation = creation;
    return creation;
  }

  /** Requests a bean and runs its creation as far as it goes. The caller, if any, is noted to depend on it. */
  start(slot: BeanHolder, caller: Creation | undefined = runningCreation()): Creation {
    const creation = this.request(slot, caller);
    caller?.slot.noteUseOf(slot);
    if (creation.state === 'new') creation.run();
    return creation;
  }

  /** Like {@link start}, for a caller that cannot finish without the bean. It throws where that closes a cycle. */
  demand(slot: BeanHolder, caller: Creation | undefined, advice: string): Creation {
    if (!caller || caller.state === 'done' || caller.state === 'failed') return this.start(slot, undefined);
    const creation = this.request(slot, caller);
    caller.slot.noteUseOf(slot);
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
    const links = cycle.slice(0, -1).map(({ slot, step }) => ({ bean: referTo(slot.definition), point: step }));
    throw new CircularDependencyError(links, advice);
  }

  /** A bean, without waiting. */
  get(slot: BeanHolder): unknown {
    const caller = runningCreation();
    if (slot.isReady && !caller) return slot.creation!.result;
    const creation = this.demand(slot, caller, 'Ask for it once the bean that asks has been created.');
    if (creation.state === 'done') return creation.result;
    if (creation.state === 'failed') throw creation.result;
    throw new BeanAccessError(
      referTo(slot.definition),
      'is still being created, which takes awaiting. Use getBeanAsync.',
    );
  }

  /** {@link get}, for providers and stand-ins. */
  readonly fetch: Fetch = (definition) => this.get(this.slotOf(definition));

  /** Throws where a bean may no longer be made. */
  checkOpen(slot: BeanHolder): void {
    const { label, scope, recipe } = slot.definition;
    if (this.state === 'open' || recipe.kind === 'instance') return;
    // Destroy hooks may still use prototypes and scoped beans, but a start that has failed makes nothing more.
    if (this.state !== 'closed' && scope !== 'singleton' && !this.isStarting) return;
    if (this.state === 'destroying' && !slot.prerequisites.some(({ isDestroyed }) => isDestroyed)) return;
    throw new ContextStateError(`${label} cannot be created: its context is closing.`);
  }

  /** Destroys the singletons, after which nothing is made or handed out. */
  async close(destroyer: Destroyer): Promise<void> {
    await this.singletons.destroy(destroyer);
    this.state = 'closed';
    this.#circles.clear();
    for (const slot of this.slots.values()) slot.creation = slot.original = undefined;
  }

  onWait(creation: Creation): void {
    this.underWay.add(creation);
  }

  onEnd(creation: Creation): void {
    if (this.underWay.size > 0) this.underWay.delete(creation);
    if (creation.state === 'failed') this.onStartFailure?.(creation);
  }

  #begin(slot: BeanHolder, requester: Creation | undefined, home: ScopeInstance | undefined): Creation {
    const { cycle } = slot.plan;
    if (!cycle) return new Creation(slot, requester, (creation) => build(creation, home), this);
    let whole = this.#circles.get(cycle);
    if (!whole || whole.state === 'failed') {
      whole = new Creation(slot, requester, (creation) => buildCircle(creation, cycle), this);
      this.#circles.set(cycle, whole);
    }
    return new Creation(slot, requester, (creation) => takeFromCircle(creation, whole), this);
  }
}

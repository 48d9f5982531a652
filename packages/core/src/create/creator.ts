import type { ApplicationContext } from '../context/application-context.js';
import type { ContextSettings } from '../context/context-options.js';
import type { BeanDefinition, SettingsReader } from '../definitions/bean-definition.js';
import type { BeanPostProcessor } from '../definitions/callbacks.js';
import { defineMethod } from '../definitions/define.js';
import type { StartupStep } from '../diagnostics/application-startup.js';
import { referTo } from '../errors/bean-reference.js';
import { BeanAccessError, BeanCreationError, ContextStateError } from '../errors/runtime-errors.js';
import { CircularDependencyError } from '../errors/wiring-errors.js';
import { shortestPath } from '../graph/paths.js';
import type { MemberDeclaration } from '../metadata/declaration.js';
import { neededBy } from '../plan/needed-by.js';
import { type Plan, type PlannedBean, usesOf } from '../plan/planned-bean.js';
import type { ScopeInstance } from '../scopes/scope-instance.js';
import type { Scopes } from '../scopes/scopes.js';
import type { Class, Token } from '../tokens/token.js';
import { buildCircle, takeFromCircle } from './build-circle.js';
import { build } from './build.js';
import { Creation, type CreationObserver, runningCreation } from './creation.js';
import { destroyAll, type Disposal } from './destroy.js';
import { Slot } from './slot.js';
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

/** The third stage: makes the beans of one context as its plan says, and keeps them. */
export class Creator implements CreationObserver {
  readonly context: ApplicationContext;
  readonly settings: ContextSettings;
  readonly slots = new Map<BeanDefinition, Slot>();
  /** The creations that have had to wait and have not ended. */
  readonly underWay = new Set<Creation>();
  processors: readonly BeanPostProcessor[] = [];
  /** Set while the context starts, to hear of each creation that fails. */
  onFailure: ((creation: Creation) => void) | undefined;
  /** `sealed` makes no new singleton, so that a context can close; `closed` makes nothing. */
  state: 'open' | 'sealed' | 'closed' = 'open';

  #plan: Plan = new Map();
  #disposals: Disposal[] | undefined = [];
  readonly #singletons = new Set<unknown>();
  readonly #circles = new Map<readonly PlannedBean[], Creation>();
  #ids: Map<BeanDefinition, number> | undefined;

  constructor(private readonly inputs: CreatorInputs) {
    this.context = inputs.context;
    this.settings = inputs.settings;
  }

  /** Takes on a plan. Beans that exist stay as they are. */
  follow(plan: Plan): void {
    this.#plan = plan;
    this.#ids = undefined;
    for (const [definition, planned] of plan) {
      const slot = this.slots.get(definition);
      if (slot) slot.plan = planned;
      else this.slots.set(definition, new Slot(planned, this));
    }
  }

  /** The slot of a bean of this context or of an ancestor. */
  slotOf(definition: BeanDefinition): Slot {
    const slot = this.slots.get(definition) ?? this.inputs.parent?.slotOf(definition);
    if (slot) return slot;
    throw new ContextStateError(
      `${definition.label} cannot be had yet: refresh() has not planned its context's beans.`,
    );
  }

  /** The slot for a `@Bean` method: its own or, where that is switched off or replaced, the one that stands for it. */
  slotOfMethod(owner: BeanDefinition, host: Class, member: MemberDeclaration): Slot {
    for (const definition of this.#plan.keys()) {
      const { recipe } = definition;
      if (recipe.kind === 'method' && recipe.owner === owner && recipe.member === member)
        return this.slotOf(definition);
    }
    const { type, name, isNameGiven } = defineMethod(owner, host, member);
    return this.slotOf(this.inputs.choose(isNameGiven || !type ? name : type));
  }

  /** The beans that a bean uses, at once or later, as far as is known. */
  usedBy(slot: Slot): Slot[] {
    return [...usesOf(slot.plan).map((definition) => this.slotOf(definition)), ...(slot.discovered ?? [])];
  }

  /** The creation that gives a bean here and now: a shared one, or a new one that has yet to run. */
  request(slot: Slot, requester: Creation | undefined): Creation {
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
  start(slot: Slot, caller: Creation | undefined = runningCreation()): Creation {
    const creation = this.request(slot, caller);
    if (caller) (caller.slot.discovered ??= new Set()).add(slot);
    if (creation.state === 'new') creation.run();
    return creation;
  }

  /** Like {@link start}, for a caller that cannot finish without the bean. It throws where that closes a cycle. */
  demand(slot: Slot, caller: Creation | undefined, advice: string): Creation {
    if (!caller || caller.state === 'done' || caller.state === 'failed') return this.start(slot, undefined);
    const creation = this.request(slot, caller);
    (caller.slot.discovered ??= new Set()).add(slot);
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
  get(slot: Slot): unknown {
    const creation = this.demand(slot, runningCreation(), 'Ask for it once the bean that asks has been created.');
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
  checkOpen({ definition }: Slot): void {
    const { label, scope, recipe } = definition;
    if (this.state === 'open' || recipe.kind === 'instance' || (this.state === 'sealed' && this.#mayOutlast(scope)))
      return;
    throw new ContextStateError(`${label} cannot be created: its context is closing.`);
  }

  /** Whether a value is one of this context's singletons. */
  manages(bean: unknown): boolean {
    return this.#singletons.has(bean);
  }

  /** Takes on the duty of destroying a bean that has been initialised. */
  adopt(disposal: Disposal, home: ScopeInstance | undefined): void {
    const { slot, bean, hooks } = disposal;
    if (home) return home.adopt(disposal);
    if (slot.definition.scope !== 'singleton') return;
    slot.original = bean;
    if (Object(bean) === bean) this.#singletons.add(bean);
    if (hooks.length === 0) return;
    // A creation that outlasted the wait for it has missed the destruction of the others.
    if (this.#disposals) this.#disposals.push(disposal);
    else void destroyAll([disposal], (problem) => this.settings.logger.error(problem.message, problem));
  }

  /** Destroys the singletons, after which nothing is made or handed out. */
  async destroySingletons(report: Parameters<typeof destroyAll>[1]): Promise<void> {
    const disposals = this.#disposals ?? [];
    this.#disposals = undefined;
    await destroyAll(disposals, report);
    this.state = 'closed';
    this.#singletons.clear();
    this.#circles.clear();
    for (const slot of this.slots.values()) slot.creation = slot.original = undefined;
  }

  /** Wraps what a bean's own code threw, with the chain of beans that needed it. */
  explain(creation: Creation, error: unknown): unknown {
    if (error instanceof BeanCreationError) return error;
    const chain = new Set<BeanDefinition>();
    for (let each: Creation | undefined = creation; each; each = each.requester) chain.add(each.slot.definition);
    const [outermost, ...rest] = [...chain].reverse();
    const lead = this.onFailure ? neededBy(this.#plan)(outermost!) : [outermost!.label];
    return new BeanCreationError(
      referTo(creation.slot.definition),
      creation.step,
      [...lead, ...rest.map(({ label }) => label)],
      error,
    );
  }

  /** Reads a fresh instance from settings. */
  readSettings({ label }: BeanDefinition, read: SettingsReader): object {
    return read(this.context.environment, this.settings.getLogger(label));
  }

  /** Opens the timed step of a singleton, where anything records steps. */
  startStep({ definition, plan }: Slot): StartupStep | undefined {
    const { startup } = this.settings;
    if (!startup || !this.onFailure) return undefined;
    const ids = (this.#ids ??= new Map([...this.slots.keys()].map((each, id) => [each, id])));
    return startup.start('bean', {
      bean: definition.label,
      id: ids.get(definition)!,
      needs: plan.needs.flatMap((each) => ids.get(each) ?? []),
    });
  }

  onWait(creation: Creation): void {
    this.underWay.add(creation);
  }

  onEnd(creation: Creation): void {
    if (this.underWay.size > 0) this.underWay.delete(creation);
    if (creation.state === 'failed') this.onFailure?.(creation);
  }

  /** Destroy hooks may still use prototypes and scoped beans, but a start that has failed makes nothing more. */
  #mayOutlast(scope: string): boolean {
    return scope !== 'singleton' && !this.onFailure;
  }

  #begin(slot: Slot, requester: Creation | undefined, home: ScopeInstance | undefined): Creation {
    const { circle } = slot.plan;
    if (!circle) return new Creation(slot, requester, (creation) => build(creation, home), this);
    let whole = this.#circles.get(circle);
    if (!whole || whole.state === 'failed') {
      this.#circles.set(
        circle,
        (whole = new Creation(slot, requester, (creation) => buildCircle(creation, circle), this)),
      );
    }
    return new Creation(slot, requester, (creation) => takeFromCircle(creation, whole), this);
  }
}

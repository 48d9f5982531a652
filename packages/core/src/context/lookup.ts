import { isThenable } from '../support/async/promises.js';
import { compileMaker, type Maker } from '../create/prototype-maker.js';
import { sortByOrder } from '../definitions/order.js';
import { orderOfBean, supply } from '../create/supply.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanAccessError, ContextStateError } from '../definitions/errors/runtime-errors.js';
import { checkKey, describeToken, type Token } from '../support/token.js';
import type { ContextInternals } from './context-internals.js';

/** Answers `getBean` and its kin, and remembers what it has settled, so that asking again costs one map access. */
export class Lookup {
  readonly #parts: ContextInternals;
  readonly #singletons = new Map<Token | string, unknown>();
  readonly #makers = new Map<Token | string, Maker>();

  constructor(parts: ContextInternals) {
    this.#parts = parts;
  }

  get(key: Token | string): unknown {
    const singleton = this.#singletons.get(key);
    if (singleton !== undefined) return singleton;
    const make = this.#makers.get(key);
    return make ? make() : this.#getAndRemember(key);
  }

  async getAsync(key: Token | string): Promise<unknown> {
    const { creator, isFrozen } = this.#parts;
    const definition = this.#choose(key);
    const { recipe } = definition;
    if (!isFrozen && recipe.kind === 'instance') return carried(definition, recipe.value);
    const creation = creator.start(creator.slotOf(definition));
    await creation.settled;
    return carried(definition, creation.result);
  }

  getAll(token: Token): unknown[] {
    const { registry, creator } = this.#parts;
    this.#checkPlanned(token);
    const items = registry
      .findLocal(token)
      .map((definition) => ({ definition, dependency: { kind: 'bean', definition } as const }));
    return supply({ kind: 'list', items }, creator.fetch, creator.fetch) as unknown[];
  }

  async getAllAsync(token: Token): Promise<{ definition: BeanDefinition; bean: unknown }[]> {
    const { registry, creator } = this.#parts;
    this.#checkPlanned(token);
    const definitions = registry.findLocal(token);
    const creations = definitions.map((definition) => creator.start(creator.slotOf(definition)));
    await Promise.all(creations.map(({ settled }) => settled));
    const found = definitions.map((definition, index) => ({ definition, bean: creations[index]!.result }));
    return sortByOrder(found, ({ definition, bean }) => orderOfBean(definition, bean));
  }

  /** Lets go of every bean. */
  clear(): void {
    this.#singletons.clear();
    this.#makers.clear();
  }

  #getAndRemember(key: Token | string): unknown {
    const { context, creator, isFrozen } = this.#parts;
    const definition = this.#choose(key);
    if (!isFrozen && definition.recipe.kind === 'instance') return definition.recipe.value;
    const slot = creator.slotOf(definition);
    const bean = creator.get(slot);
    // A parent may close first, and during the start a lookup also records who asked.
    if (context.state !== 'running' || slot.creator !== creator) return bean;
    if (slot.isReady && bean !== undefined) this.#singletons.set(key, bean);
    else this.#makers.set(key, compileMaker(slot) ?? (() => creator.get(slot)));
    return bean;
  }

  /** Before the plan, only registered instances and what factory post-processors use are at hand. */
  #choose(key: Token | string): BeanDefinition {
    const { isFrozen, choose } = this.#parts;
    if (isFrozen || !this.#isAtHand(key)) this.#checkPlanned(key);
    return choose(key);
  }

  #isAtHand(key: Token | string): boolean {
    const { registry, creator } = this.#parts;
    return registry.find(key).some((each) => each.recipe.kind === 'instance' || creator.slots.has(each));
  }

  #checkPlanned(key: Token | string): void {
    const { context, isFrozen } = this.#parts;
    checkKey(key);
    if (isFrozen && context.state !== 'closed') return;
    const when = context.state === 'closed' ? ': the context is closed' : ' before refresh() has planned the beans';
    throw new ContextStateError(`${describeToken(key)} cannot be had${when}.`);
  }
}

function carried(definition: BeanDefinition, bean: unknown): unknown {
  if (!isThenable(bean)) return bean;
  throw new BeanAccessError(referTo(definition), 'has a `then` method, so no promise can carry it. Use getBean.');
}

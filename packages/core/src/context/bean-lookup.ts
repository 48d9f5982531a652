import { waitUnlessCyclic } from '../create/async-cycle.js';
import { type Creation, currentCreation } from '../create/creation.js';
import type { Waiter } from '../support/async/await-chain.js';
import { ObservedPromise } from '../support/async/observed-promise.js';
import { deferred, isThenable } from '../support/async/promises.js';
import { compilePrototypeFactory, type PrototypeFactory } from '../create/prototype-factory.js';
import { sortByOrder } from '../definitions/order.js';
import { orderOfBean, dependencyValue } from '../create/dependency-value.js';
import { BeanDefinition } from '../definitions/bean-definition.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanAccessError, ContextStateError } from '../definitions/errors/runtime-errors.js';
import { checkKey, describeToken, isToken, type Token } from '../support/token.js';
import type { ContextState } from './context-settings.js';
import { preferGivenNames, type Registry } from '../definitions/registry.js';
import { ambiguousBeanError, matchesQuery, noSuchBeanError, queryFor } from '../plan/selection.js';
import type { BeanCreator } from '../create/bean-creator.js';

/** What a bean can be looked up by. */
export type LookupKey = Token | string | BeanDefinition;

/** The components of a context that a lookup uses. */
export interface BeanLookupInputs {
  readonly registry: Registry;
  readonly creator: BeanCreator;
  readonly beanFactory: { readonly isFrozen: boolean };
  readonly selectDefinition: (key: Token | string) => BeanDefinition;
}

/** Implements `getBean` and the other lookups. It caches each answer, so a repeated lookup costs one map access. */
export class BeanLookup {
  readonly #inputs: BeanLookupInputs;
  readonly #state: () => ContextState;
  readonly #singletons = new Map<LookupKey, unknown>();
  readonly #factories = new Map<LookupKey, PrototypeFactory>();

  constructor(inputs: BeanLookupInputs, state: () => ContextState) {
    this.#state = state;
    this.#inputs = inputs;
  }

  get(key: LookupKey): unknown {
    const singleton = this.#singletons.get(key);
    if (singleton !== undefined) return singleton;
    const create = this.#factories.get(key);
    return create ? create() : this.#getAndRemember(key);
  }

  getNamed(key: LookupKey, type: Token): unknown {
    return this.get(this.#selectDefinition(key, type));
  }

  getAsync(key: LookupKey, type?: Token): Promise<unknown> {
    const caller = currentCreation();
    if (!caller) return this.#getAsync(key, type, (creation) => creation.settled);
    // A bean that asks while it is created waits for the answer only if it awaits the promise.
    const awaited = deferred<Waiter>();
    const wait = (creation: Creation): Promise<void> =>
      Promise.race([creation.settled, awaited.promise.then((waiter) => waitUnlessCyclic(caller, creation, waiter))]);
    return ObservedPromise.of(this.#getAsync(key, type, wait), awaited.resolve);
  }

  getAll(token: Token): unknown[] {
    const { registry, creator } = this.#inputs;
    this.#checkPlanned(token);
    const items = registry
      .findLocal(token)
      .map((definition) => ({ definition, dependency: { kind: 'bean', definition } as const }));
    return dependencyValue({ kind: 'list', items }, creator.getBean, creator) as unknown[];
  }

  async getAllAsync(token: Token): Promise<{ definition: BeanDefinition; bean: unknown }[]> {
    const { registry, creator } = this.#inputs;
    this.#checkPlanned(token);
    const definitions = registry.findLocal(token);
    const creations = definitions.map((definition) => creator.start(creator.holderOf(definition)));
    await Promise.all(creations.map(({ settled }) => settled));
    const found = definitions.map((definition, index) => ({ definition, bean: creations[index]!.result }));
    return sortByOrder(found, ({ definition, bean }) => orderOfBean(definition, bean));
  }

  /** Drops the cached beans. */
  clear(): void {
    this.#singletons.clear();
    this.#factories.clear();
  }

  async #getAsync(
    key: LookupKey,
    type: Token | undefined,
    wait: (creation: Creation) => Promise<void>,
  ): Promise<unknown> {
    const { creator } = this.#inputs;
    const definition = this.#selectDefinition(key, type);
    const { recipe } = definition;
    if (!this.#isPlanned && recipe.kind === 'instance') return refuseThenable(definition, recipe.value);
    const creation = creator.start(creator.holderOf(definition));
    await wait(creation);
    return creator.preventCapture(definition, refuseThenable(definition, creation.result));
  }

  get #isPlanned(): boolean {
    return this.#inputs.beanFactory.isFrozen;
  }

  #getAndRemember(key: LookupKey): unknown {
    const { creator } = this.#inputs;
    const definition = this.#selectDefinition(key);
    if (!this.#isPlanned && definition.recipe.kind === 'instance') return definition.recipe.value;
    const holder = creator.holderOf(definition);
    const bean = creator.get(holder);
    // A parent's beans are not cached. During the start, each lookup also has to record which bean asked.
    if (this.#state() !== 'running' || holder.creator !== creator) return bean;
    if (holder.isReady && bean !== undefined) this.#singletons.set(key, bean);
    else this.#factories.set(key, compilePrototypeFactory(holder) ?? (() => creator.get(holder)));
    return bean;
  }

  /** Before the plan exists, only registered instances and the beans of factory post-processors are available. */
  #selectDefinition(key: LookupKey, type?: Token): BeanDefinition {
    const { selectDefinition, registry } = this.#inputs;
    if (key instanceof BeanDefinition) {
      if (this.#state() === 'closed') this.#checkPlanned(key.name);
      return key;
    }
    if (this.#isPlanned || !this.#isAvailableBeforePlan(key)) this.#checkPlanned(key);
    return typeof key === 'string' && isToken(type) ? selectByNameAndType(key, type, registry) : selectDefinition(key);
  }

  #isAvailableBeforePlan(key: Token | string): boolean {
    const { registry, creator } = this.#inputs;
    return registry.find(key).some((each) => each.recipe.kind === 'instance' || creator.holders.has(each));
  }

  #checkPlanned(key: Token | string): void {
    checkKey(key);
    if (this.#isPlanned && this.#state() !== 'closed') return;
    const when = this.#state() === 'closed' ? ': the context is closed' : ' before refresh() has planned the beans';
    throw new ContextStateError(`${describeToken(key)} cannot be had${when}.`);
  }
}

/** Default names can repeat, so the type narrows the choice, as it does in `named()`. */
function selectByNameAndType(name: string, type: Token, registry: Registry): BeanDefinition {
  const query = { ...queryFor(type), name };
  const found = preferGivenNames(registry.find(type).filter((definition) => matchesQuery(definition, { name })));
  if (found.length > 1) throw ambiguousBeanError(query, found);
  if (!found[0]) throw noSuchBeanError(query, registry, []);
  return found[0];
}

function refuseThenable(definition: BeanDefinition, bean: unknown): unknown {
  if (!isThenable(bean)) return bean;
  throw new BeanAccessError(referTo(definition), 'has a `then` method, so no promise can carry it. Use getBean.');
}

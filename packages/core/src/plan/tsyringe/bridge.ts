import type { InjectionToken as ForeignToken } from 'tsyringe';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { defineFor, tokensOf } from '../../definitions/define.js';
import type { Registry } from '../../definitions/registry.js';
import { UsageError } from '../../support/errors/vernal-error.js';
import { reachable } from '../../support/graph/paths.js';
import { type Class, isToken, type Token } from '../../support/token.js';
import type { DependencyKey, FallbackResolver } from '../fallback-resolver.js';
import type { TsyringeContainer } from './container-type.js';
import { loadedTsyringe, requireTsyringe } from './load.js';
import { descriptorsOf } from './parameters.js';

/** The private parts of a tsyringe 4 container that the bridge relies on. */
interface Internals {
  disposables: Pick<Set<unknown>, 'forEach'> & { add(instance: unknown): unknown };
  getAllRegistrations(token: unknown): { provider: { useClass?: unknown; useToken?: unknown } }[] | null;
}

/** How the bridge reaches a context's beans. */
export interface BeanSource {
  /** The definition that a lookup chooses. It throws where that is ambiguous. */
  choose(key: Token | string): BeanDefinition;
  instanceOf(definition: BeanDefinition): unknown;
}

/** Lets beans use what tsyringe's root container holds, and tsyringe's classes use beans. */
export class TsyringeBridge implements FallbackResolver {
  #root: TsyringeContainer | null | undefined;
  #child: TsyringeContainer | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly beans: BeanSource,
  ) {}

  /** A child of the root container in which every bean resolves, by token and by name. */
  get container(): TsyringeContainer {
    return (this.#child ??= this.#createChild());
  }

  /** Discards what it has cached, because definitions have changed or more modules have loaded. */
  reset(): void {
    this.#root = this.#child = undefined;
  }

  has(key: DependencyKey): boolean {
    if (this.#root === undefined) this.#root = loadedTsyringe()?.container ?? null;
    return this.#root?.isRegistered(key as ForeignToken) === true;
  }

  find(key: DependencyKey, beans: readonly BeanDefinition[], dependent: BeanDefinition): readonly BeanDefinition[] {
    return takePrecedence(key, beans) ? beans : [this.#defineInRoot(key, false, dependent)];
  }

  findAll(key: DependencyKey, beans: readonly BeanDefinition[], dependent: BeanDefinition) {
    return takePrecedence(key, beans) ? { items: beans } : { array: this.#defineInRoot(key, true, dependent) };
  }

  #beansFor(key: Token | string): readonly BeanDefinition[] {
    const beans = this.registry.find(key);
    return !this.has(key) || takePrecedence(key, beans) ? beans : [];
  }

  #defineInRoot(key: DependencyKey, multiple: boolean, dependent: BeanDefinition): BeanDefinition {
    const token = key as ForeignToken;
    // Through the child, so that a class there gets the beans it needs instead of building second copies of them.
    const resolve = (): unknown => (multiple ? this.container.resolveAll(token) : this.container.resolve(token));
    // The dependencies of a `useFactory` are unknown, so the dependent bean's `dependsOn` is used for them.
    const stated = dependent.dependsOn.flatMap((each) => this.registry.find(each)).filter((each) => each !== dependent);
    const seen = this.#beansUsedBy(key, this.#root as unknown as Internals);
    const uses = [...stated, ...seen].filter(({ scope }) => scope === 'singleton');
    return defineFor(isToken(key) ? key : String(key), { kind: 'foreign', resolve, uses }, { scope: 'prototype' });
  }

  /** tsyringe cannot wait, so the beans that its classes will ask for must be ready before it is called. */
  #beansUsedBy(start: DependencyKey, root: Internals): BeanDefinition[] {
    const beansOf = (key: unknown) =>
      key !== start && (isToken(key) || typeof key === 'string') ? this.#beansFor(key) : [];
    const keys = reachable<unknown>([start], (key) => {
      if (beansOf(key).length > 0) return [];
      const registered = root.getAllRegistrations(key)?.map(({ provider }) => provider.useClass ?? provider.useToken);
      return (registered ?? [key]).flatMap((target) => (target === key ? parameterKeysOf(target) : [target]));
    });
    return [...keys].flatMap(beansOf);
  }

  #createChild(): TsyringeContainer {
    const root = (loadedTsyringe() ?? requireTsyringe())?.container;
    if (!root) throw new UsageError('context.container needs tsyringe. Install it: npm install tsyringe');
    const child = root.createChildContainer();
    this.#root = root;
    // tsyringe would otherwise hand a root singleton to whichever child resolved it first, and dispose it with that.
    const { disposables } = root as unknown as Internals;
    (child as unknown as Internals).disposables = { add: (instance) => disposables.add(instance), forEach() {} };

    const keys = new Set<Token | string>();
    for (let registry: Registry | undefined = this.registry; registry; registry = registry.parent) {
      for (const each of registry.definitions)
        for (const key of [...tokensOf(each), each.name, ...each.aliases]) keys.add(key);
    }
    for (const key of keys) this.#expose(child, key);
    return child;
  }

  /**
   * `resolveAll` uses every registration and `resolve` only the last, so for `resolve` it returns the preferred bean.
   */
  #expose(child: TsyringeContainer, key: Token | string): void {
    const token = key as ForeignToken;
    const definitions = this.#beansFor(key);
    let wantsOne = false;
    child.beforeResolution(token, (_, kind) => (wantsOne = kind === 'Single'));
    const supply = (definition: BeanDefinition, isOne: boolean): unknown =>
      this.beans.instanceOf(isOne ? this.beans.choose(key) : definition);
    for (const definition of definitions) child.register(token, { useFactory: () => supply(definition, wantsOne) });
  }
}

/** Whether beans are used instead of the root's registration. A default name can match a string token by accident. */
function takePrecedence(key: DependencyKey, [first]: readonly BeanDefinition[]): boolean {
  return first !== undefined && (typeof key !== 'string' || first.isNameGiven);
}

function parameterKeysOf(type: unknown): unknown[] {
  if (typeof type !== 'function') return [];
  const emitted = (Reflect.getMetadata('design:paramtypes', type) ?? []) as unknown[];
  // `@injectable` has written descriptors over some of the emitted types, and a subclass inherits them so.
  const parameters = Object.values({ ...emitted, ...descriptorsOf(type as Class) });
  return parameters.map((each) => (typeof each === 'object' && each && 'token' in each ? each.token : each));
}

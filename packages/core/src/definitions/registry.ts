import type { Token } from '../support/token.js';
import type { BeanDefinition } from './bean-definition.js';
import { DefinitionIndex } from './definition-index.js';

/** The enabled definitions of one context, in registration order. */
export class Registry {
  #definitions = new Set<BeanDefinition>();
  #index: DefinitionIndex | undefined;

  constructor(readonly parent: Registry | undefined) {}

  get definitions(): ReadonlySet<BeanDefinition> {
    return this.#definitions;
  }

  get index(): DefinitionIndex {
    return (this.#index ??= new DefinitionIndex(this.#definitions));
  }

  add(definition: BeanDefinition): void {
    this.#definitions.add(definition);
    this.#index = undefined;
  }

  /** Removes a definition with those that cannot exist without it: its `@Bean` methods, or its product. */
  remove(definition: BeanDefinition): void {
    if (!this.#definitions.delete(definition)) return;
    this.#index = undefined;
    for (const other of this.#definitions) {
      const { recipe } = other;
      const maker = recipe.kind === 'method' ? recipe.owner : recipe.kind === 'product' ? recipe.factory : undefined;
      if (maker === definition) this.remove(other);
    }
  }

  /** Moves a definition into the place of another, which is removed. */
  replace(old: BeanDefinition, replacement: BeanDefinition): void {
    const others = [...this.#definitions].filter((each) => each !== replacement);
    this.#definitions = new Set(others.flatMap((each) => (each === old ? [replacement, old] : each)));
    this.remove(old);
  }

  /** Discards the index. Call it after application code may have changed definitions. */
  invalidate(): void {
    this.#index = undefined;
  }

  /** This context's own definitions of a token or name. An explicit name takes precedence over default names. */
  findLocal(key: Token | string): readonly BeanDefinition[] {
    const found = this.index.find(key);
    return typeof key === 'string' ? preferGivenNames(found) : found;
  }

  /** This context's definitions, then those of its ancestors that are not shadowed. */
  find(key: Token | string): readonly BeanDefinition[] {
    const local = this.findLocal(key);
    if (!this.parent || (typeof key === 'string' && local.length > 0)) return local;
    return [...local, ...this.parent.find(key).filter((inherited) => !this.#shadows(inherited))];
  }

  /** Unrelated beans can share a default name, so such a name shadows only a bean of the same type. */
  #shadows(inherited: BeanDefinition): boolean {
    return this.index
      .find(inherited.name)
      .some((local) => local.type === inherited.type || (local.isNameGiven && inherited.isNameGiven));
  }
}

/** Of definitions that share a name, those whose name is explicit. If there are none, all of them. */
export function preferGivenNames(sameNamed: readonly BeanDefinition[]): readonly BeanDefinition[] {
  const given = sameNamed.filter(({ isNameGiven }) => isNameGiven);
  return given.length > 0 ? given : sameNamed;
}

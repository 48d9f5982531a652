import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { Token } from '../support/token.js';

/** What a dependency is looked up by. No bean has a symbol as its key, but another container may. */
export type DependencyKey = Token | string | symbol;

/** Another container that can supply dependencies. The planner calls `find` and `findAll` only for a key that it has. */
export interface FallbackResolver {
  has(key: DependencyKey): boolean;
  /** The candidates for a single dependency: the matching `beans`, or a definition for the container's own object. */
  find(key: DependencyKey, beans: readonly BeanDefinition[], dependent: BeanDefinition): readonly BeanDefinition[];
  /** The items for `all(key)`: a definition for each, or one definition whose value is the whole array. */
  findAll(
    key: DependencyKey,
    beans: readonly BeanDefinition[],
    dependent: BeanDefinition,
  ): { readonly items: readonly BeanDefinition[] } | { readonly array: BeanDefinition };
}

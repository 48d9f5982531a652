import { append } from '../support/graph/paths.js';
import type { Token } from '../support/token.js';
import type { BeanDefinition } from './bean-definition.js';
import { tokensOf } from './define.js';

/** Finds definitions by token or name, in the order in which they were given. It is a snapshot. */
export class DefinitionIndex {
  readonly #definitions: readonly BeanDefinition[];
  readonly #byToken = new Map<Token, BeanDefinition[]>();
  #byName: Map<string, BeanDefinition[]> | undefined;

  constructor(definitions: Iterable<BeanDefinition>) {
    this.#definitions = [...definitions];
    this.#definitions.forEach((each) => tokensOf(each).forEach((token) => append(this.#byToken, token, each)));
  }

  /** Every token that has a definition. */
  get tokens(): Iterable<Token> {
    return this.#byToken.keys();
  }

  /** The definitions of a token, or those with a name or alias. */
  find(key: Token | string): readonly BeanDefinition[] {
    return (typeof key === 'string' ? (this.#byName ??= this.#indexNames()).get(key) : this.#byToken.get(key)) ?? [];
  }

  #indexNames(): Map<string, BeanDefinition[]> {
    const byName = new Map<string, BeanDefinition[]>();
    for (const definition of this.#definitions) {
      const { name, aliases } = definition;
      for (const each of aliases.length > 0 ? new Set([name, ...aliases]) : [name]) append(byName, each, definition);
    }
    return byName;
  }
}

import type { SkippedBeanDefinition } from '../collect/switched-off.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { declaredTokensOf, tokensOf } from '../definitions/define.js';
import type { Registry } from '../definitions/registry.js';
import { kebabCase } from '../environment/property-name.js';
import { type InjectionSite, referTo } from '../definitions/errors/bean-reference.js';
import { nearest } from '../support/errors/nearest.js';
import { AmbiguousBeanError, type BeanQuery, NoSuchBeanError } from '../definitions/errors/wiring-errors.js';
import { describeToken, type Token } from '../support/token.js';
import { InterfaceToken } from '../metadata/compiled-type.js';

/** The query for a token or a name. */
export function queryFor(key: Token | string): BeanQuery {
  return typeof key === 'string' ? { name: key } : { token: key };
}

/** Narrows candidates to the primary ones or, if there are none, to those that are not a fallback. */
export function preferredCandidates(
  token: Token,
  found: readonly BeanDefinition[],
  registry: Registry,
): readonly BeanDefinition[] {
  if (found.length < 2) return found;
  const candidates = preferDeclared(token, found);
  const primary = candidates.filter((each) => each.primary);
  if (primary.length > 0) {
    const local = primary.filter((each) => registry.definitions.has(each));
    return local.length > 0 ? local : primary;
  }
  const regular = candidates.filter((each) => !each.fallback);
  return regular.length > 0 ? regular : candidates;
}

/** The error for a query that several beans match equally. */
export function ambiguousBeanError(
  query: BeanQuery,
  candidates: readonly BeanDefinition[],
  site?: InjectionSite,
): AmbiguousBeanError {
  return new AmbiguousBeanError(
    query,
    site,
    candidates.map(referTo),
    query.token !== undefined && candidates.every(({ primary }) => primary),
  );
}

/** The error for a query that no bean matches, with the switched-off beans that would and the near matches. */
export function noSuchBeanError(
  query: BeanQuery,
  registry: Registry,
  skipped: readonly SkippedBeanDefinition[],
  site?: InjectionSite,
): NoSuchBeanError {
  const switchedOff = skipped
    .filter(({ definition }) => matchesQuery(definition, query))
    .map(({ definition, conditionOn, outcome }) => ({ bean: referTo(definition), conditionOn, outcome }));
  return new NoSuchBeanError(query, site, switchedOff, nearMatches(query, registry).slice(0, 3).map(referTo));
}

/** Whether a definition has the token and the name that a query asks for. */
export function matchesQuery(definition: BeanDefinition, { token, name }: BeanQuery): boolean {
  const hasName = name === undefined || definition.name === name || definition.aliases.includes(name);
  return hasName && (!token || tokensOf(definition).includes(token));
}

function nearMatches({ token, name }: BeanQuery, registry: Registry): readonly BeanDefinition[] {
  if (token && name !== undefined) return registry.find(token);
  if (name !== undefined) {
    const similar = nearest(
      name,
      [...registry.definitions].map((definition) => definition.name),
    );
    return similar === undefined ? [] : registry.find(similar);
  }
  // The same name suggests a second copy of the class or token. A longer name is often an implementation without
  // `provides`.
  const wordsOf = (each: Token): string => `-${kebabCase(describeToken(each))}`;
  const wanted = wordsOf(token!);
  const sameNamed = [...registry.index.tokens].filter((other) => wordsOf(other).endsWith(wanted));
  return [...new Set(sameNamed.flatMap((other) => registry.findLocal(other)))];
}

/** A bean that only implements a class or a token's interface yields, so that the compiler changes no working choice. */
function preferDeclared(token: Token, candidates: readonly BeanDefinition[]): readonly BeanDefinition[] {
  if (token instanceof InterfaceToken) return candidates;
  const declared = candidates.filter((each) => !each.implemented || declaredTokensOf(each).includes(token));
  return declared.length > 0 ? declared : candidates;
}

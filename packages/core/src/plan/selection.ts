import type { SkippedBeanDefinition } from '../collect/switched-off.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { tokensOf } from '../definitions/define.js';
import type { Registry } from '../definitions/registry.js';
import { kebabCase } from '../environment/property-name.js';
import { type InjectionSite, referTo } from '../definitions/errors/bean-reference.js';
import { nearest } from '../support/errors/nearest.js';
import { AmbiguousBeanError, type BeanQuery, NoSuchBeanError } from '../definitions/errors/wiring-errors.js';
import { describeToken, type Token } from '../support/token.js';

/** The query for a token or a name. */
export function queryFor(key: Token | string): BeanQuery {
  return typeof key === 'string' ? { name: key } : { token: key };
}

/** Narrows several candidates to the primary ones, else to those that are no fallback. One left is the winner. */
export function preferredCandidates(
  candidates: readonly BeanDefinition[],
  registry: Registry,
): readonly BeanDefinition[] {
  if (candidates.length < 2) return candidates;
  const primary = candidates.filter((each) => each.primary);
  if (primary.length > 0) {
    const local = primary.filter((each) => registry.definitions.has(each));
    return local.length > 0 ? local : primary;
  }
  const regular = candidates.filter((each) => !each.fallback);
  return regular.length > 0 ? regular : candidates;
}

/** The error for a shortlist of several. */
export function ambiguousBeanError(
  query: BeanQuery,
  rivals: readonly BeanDefinition[],
  site?: InjectionSite,
): AmbiguousBeanError {
  return new AmbiguousBeanError(
    query,
    site,
    rivals.map(referTo),
    query.token !== undefined && rivals.every(({ primary }) => primary),
  );
}

/** The error for a query that nothing meets, with what was switched off and what comes close. */
export function noSuchBeanError(
  query: BeanQuery,
  registry: Registry,
  absentees: readonly SkippedBeanDefinition[],
  site?: InjectionSite,
): NoSuchBeanError {
  const switchedOff = absentees
    .filter(({ definition }) => meets(definition, query))
    .map(({ definition, conditionOn, outcome }) => ({ bean: referTo(definition), conditionOn, outcome }));
  return new NoSuchBeanError(query, site, switchedOff, nearMatches(query, registry).slice(0, 3).map(referTo));
}

/** Whether a definition has the token and the name that a query asks for. */
export function meets(definition: BeanDefinition, { token, name }: BeanQuery): boolean {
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
  // A namesake is a second copy of the class or token; a longer name is often an implementation that lacks `provides`.
  const wordsOf = (each: Token): string => `-${kebabCase(describeToken(each))}`;
  const wanted = wordsOf(token!);
  const namesakes = [...registry.index.tokens].filter((other) => wordsOf(other).endsWith(wanted));
  return [...new Set(namesakes.flatMap((other) => registry.findLocal(other)))];
}

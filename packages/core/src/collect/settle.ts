import type { ConditionOutcome } from '../conditions/condition.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { DefinitionIndex } from '../definitions/definition-index.js';
import type { Registry } from '../definitions/registry.js';
import { reachable } from '../graph/paths.js';
import { stronglyConnected } from '../graph/strongly-connected.js';
import type { Token } from '../tokens/token.js';
import type { Candidate } from './candidate.js';
import { findNoBeans, type Judge } from './judge.js';
import { settleKnot } from './knot.js';

/** What one token or name that a candidate watches could find. */
interface Sightings {
  readonly settled: readonly BeanDefinition[];
  readonly candidates: readonly (readonly [Candidate, BeanDefinition])[];
}

/**
 * Switches each candidate on or off. One is settled after all that could provide what its conditions watch, so the
 * order of registration never matters. Returns the problems: candidates in a contradiction are left off.
 */
export function settle(candidates: readonly Candidate[], registry: Registry, judge: Judge): Error[] {
  const certain = reachable(
    candidates.filter((each) => isUnconditional(each) && (each.isRoot || each.parents.some(({ isOn }) => isOn))),
    ({ children }) => children.filter(isUnconditional),
  );
  for (const candidate of certain) candidate.isOn = true;
  const open = candidates.filter((candidate) => candidate.isOn === undefined);
  if (open.length === 0) return [];

  const sightings = findSightings(open, candidates, registry, judge);
  const influencesOf = (candidate: Candidate): Candidate[] => {
    const watched = [...sightings.get(candidate)!.values()].flatMap((each) => each.candidates.map(([other]) => other));
    return [...candidate.parents, ...watched].filter((other) => other.isOn === undefined);
  };
  const ask = (candidate: Candidate): ConditionOutcome[] =>
    judge.ask(candidate, candidate.beanConditions, (key) => {
      const { settled, candidates } = sightings.get(candidate)!.get(key) ?? findNoBeans(key);
      return [...candidates.filter(([other]) => other.isOn).map(([, definition]) => definition), ...settled];
    });
  const holds = (candidate: Candidate): boolean =>
    isWanted(candidate) && ask(candidate).every(({ matched }) => matched);

  const problems: Error[] = [];
  for (const group of stronglyConnected(open, influencesOf)) {
    const problem = group.length > 1 ? settleKnot(group, holds, influencesOf) : undefined;
    if (group.length === 1) group[0]!.isOn = holds(group[0]!);
    if (problem) problems.push(problem);
    else for (const each of group.filter(isWanted)) judge.record(each, each.beanConditions, ask(each));
  }
  return problems;
}

function isUnconditional(candidate: Candidate): boolean {
  return candidate.isOn === undefined && candidate.beanConditions.length === 0;
}

function isWanted(candidate: Candidate): boolean {
  return candidate.isRoot || candidate.parents.some(({ isOn }) => isOn);
}

function findSightings(
  open: readonly Candidate[],
  all: readonly Candidate[],
  registry: Registry,
  judge: Judge,
): Map<Candidate, Map<Token | string, Sightings>> {
  const possible = all.filter(({ isOn }) => isOn !== false);
  const ownerOf = new Map(
    possible.flatMap((each) => each.definitions.map((definition) => [definition, each] as const)),
  );
  const index = new DefinitionIndex(ownerOf.keys());

  const sightingsOf = (candidate: Candidate): Map<Token | string, Sightings> => {
    const keys = candidate.beanConditions.flatMap((condition) => judge.watchesOf(candidate, condition));
    const own = reachable([candidate], ({ children }) => (keys.length > 0 ? children : []));
    const look = (key: Token | string): Sightings => ({
      settled: registry.find(key),
      candidates: index
        .find(key)
        .map((definition) => [ownerOf.get(definition)!, definition] as const)
        .filter(([other]) => !own.has(other)),
    });
    return new Map(keys.map((key) => [key, look(key)]));
  };
  return new Map(open.map((candidate) => [candidate, sightingsOf(candidate)]));
}

import type { ConditionOutcome } from '../definitions/conditions/condition.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { tokensOf } from '../definitions/define.js';
import type { Registry } from '../definitions/registry.js';
import { reachable } from '../support/graph/paths.js';
import { stronglyConnected } from '../support/graph/strongly-connected.js';
import type { Token } from '../support/token.js';
import type { Candidate } from './candidate.js';
import { findNoBeans, type ConditionEvaluator } from './condition-evaluator.js';
import { resolveConditionCycle } from './condition-cycle.js';

type Provider = readonly [Candidate, BeanDefinition];

/** What one token or name that a candidate watches could find. */
interface MatchingBeans {
  readonly settled: readonly BeanDefinition[];
  readonly candidates: readonly Provider[];
}

/**
 * Switches each candidate on or off. One is settled after all that could provide what its conditions watch, so the
 * order of registration never matters. Returns the problems: candidates in a contradiction are left off.
 */
export function settle(candidates: readonly Candidate[], registry: Registry, judge: ConditionEvaluator): Error[] {
  switchOnCertain(candidates);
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
    const problem = group.length > 1 ? resolveConditionCycle(group, holds, influencesOf) : undefined;
    if (group.length === 1) group[0]!.isOn = holds(group[0]!);
    if (problem) problems.push(problem);
    else for (const each of group.filter(isWanted)) judge.record(each, each.beanConditions, ask(each));
  }
  return problems;
}

/** Switches on those that have no bean condition, and are reached through none. */
function switchOnCertain(candidates: readonly Candidate[]): void {
  const reached = candidates.filter(isWanted);
  const reach = (child: Candidate): number => reached.push(child);
  for (let candidate = reached.pop(); candidate; candidate = reached.pop()) {
    if (candidate.isOn !== undefined || candidate.beanConditions.length > 0) continue;
    candidate.isOn = true;
    candidate.children.forEach(reach);
  }
}

function isWanted(candidate: Candidate): boolean {
  return candidate.isRoot || candidate.parents.some(({ isOn }) => isOn);
}

function findSightings(
  open: readonly Candidate[],
  all: readonly Candidate[],
  registry: Registry,
  judge: ConditionEvaluator,
): Map<Candidate, Map<Token | string, MatchingBeans>> {
  const keysOf = (candidate: Candidate) => candidate.beanConditions.flatMap((each) => judge.watchesOf(candidate, each));
  const watched = new Map(open.map((candidate) => [candidate, keysOf(candidate)]));
  const providers = findProviders([...watched.values()].flat(), all);

  const sightingsOf = (candidate: Candidate): Map<Token | string, MatchingBeans> => {
    const keys = watched.get(candidate)!;
    const own = reachable([candidate], ({ children }) => (keys.length > 0 ? children : []));
    const look = (key: Token | string): MatchingBeans => ({
      settled: registry.find(key),
      candidates: providers.get(key)!.filter(([other]) => !own.has(other)),
    });
    return new Map(keys.map((key) => [key, look(key)]));
  };
  return new Map(open.map((candidate) => [candidate, sightingsOf(candidate)]));
}

/** For each token or name, the candidates that could still provide it. */
function findProviders(keys: readonly (Token | string)[], all: readonly Candidate[]): Map<Token | string, Provider[]> {
  const providers = new Map(keys.map((key) => [key, [] as Provider[]]));
  const isWatched = (key: Token | string): boolean => providers.has(key);
  const isSought = (each: BeanDefinition): boolean =>
    isWatched(each.name) || each.aliases.some(isWatched) || tokensOf(each).some(isWatched);
  for (const candidate of all.filter(({ isOn, definitions }) => isOn !== false && definitions.some(isSought))) {
    for (const definition of candidate.definitions) {
      const own = new Set([definition.name, ...definition.aliases, ...tokensOf(definition)]);
      for (const key of own) providers.get(key)?.push([candidate, definition]);
    }
  }
  return providers;
}

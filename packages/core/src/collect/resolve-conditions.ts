import type { ConditionOutcome } from '../definitions/conditions/condition.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { tokensOf } from '../definitions/define.js';
import type { Registry } from '../definitions/registry.js';
import { reachable } from '../support/graph/paths.js';
import { stronglyConnected } from '../support/graph/strongly-connected.js';
import type { Token } from '../support/token.js';
import type { Candidate } from './candidate.js';
import { rejectUnwatchedKey, type ConditionEvaluator } from './condition-evaluator.js';
import { resolveConditionCycle } from './condition-cycle.js';

type Provider = readonly [Candidate, BeanDefinition];

/** The definitions that could match a watched token or name: those already registered, and those of candidates. */
interface MatchingBeans {
  readonly registered: readonly BeanDefinition[];
  readonly candidates: readonly Provider[];
}

/**
 * Switches each candidate on or off. A candidate is evaluated after all that could provide what its conditions watch,
 * so the order of registration does not matter. Returns the errors. Candidates in a contradiction stay off.
 */
export function resolveConditions(
  candidates: readonly Candidate[],
  registry: Registry,
  evaluator: ConditionEvaluator,
): Error[] {
  switchOnUnconditional(candidates);
  const undecided = candidates.filter((candidate) => candidate.isOn === undefined);
  if (undecided.length === 0) return [];

  const matches = findMatchingBeans(undecided, candidates, registry, evaluator);
  const dependenciesOf = (candidate: Candidate): Candidate[] => {
    const watched = [...matches.get(candidate)!.values()].flatMap((each) => each.candidates.map(([other]) => other));
    return [...candidate.parents, ...watched].filter((other) => other.isOn === undefined);
  };
  const ask = (candidate: Candidate): ConditionOutcome[] =>
    evaluator.evaluate(candidate, candidate.beanConditions, (key) => {
      const { registered, candidates } = matches.get(candidate)!.get(key) ?? rejectUnwatchedKey(key);
      return [...candidates.filter(([other]) => other.isOn).map(([, definition]) => definition), ...registered];
    });
  const conditionsMatch = (candidate: Candidate): boolean =>
    isReachable(candidate) && ask(candidate).every(({ matched }) => matched);

  const problems: Error[] = [];
  for (const group of stronglyConnected(undecided, dependenciesOf)) {
    const problem = group.length > 1 ? resolveConditionCycle(group, conditionsMatch, dependenciesOf) : undefined;
    if (group.length === 1) group[0]!.isOn = conditionsMatch(group[0]!);
    if (problem) problems.push(problem);
    else for (const each of group.filter(isReachable)) evaluator.record(each, each.beanConditions, ask(each));
  }
  return problems;
}

/** Switches on the candidates that do not depend on a bean condition, either their own or a parent's. */
function switchOnUnconditional(candidates: readonly Candidate[]): void {
  const reached = candidates.filter(isReachable);
  const reach = (child: Candidate): number => reached.push(child);
  for (let candidate = reached.pop(); candidate; candidate = reached.pop()) {
    if (candidate.isOn !== undefined || candidate.beanConditions.length > 0) continue;
    candidate.isOn = true;
    candidate.children.forEach(reach);
  }
}

function isReachable(candidate: Candidate): boolean {
  return candidate.isRoot || candidate.parents.some(({ isOn }) => isOn);
}

function findMatchingBeans(
  undecided: readonly Candidate[],
  all: readonly Candidate[],
  registry: Registry,
  evaluator: ConditionEvaluator,
): Map<Candidate, Map<Token | string, MatchingBeans>> {
  const keysOf = (candidate: Candidate) =>
    candidate.beanConditions.flatMap((each) => evaluator.watchesOf(candidate, each));
  const watched = new Map(undecided.map((candidate) => [candidate, keysOf(candidate)]));
  const providers = findProviders([...watched.values()].flat(), all);

  const matchesOf = (candidate: Candidate): Map<Token | string, MatchingBeans> => {
    const keys = watched.get(candidate)!;
    const own = reachable([candidate], ({ children }) => (keys.length > 0 ? children : []));
    const look = (key: Token | string): MatchingBeans => ({
      registered: registry.find(key),
      candidates: providers.get(key)!.filter(([other]) => !own.has(other)),
    });
    return new Map(keys.map((key) => [key, look(key)]));
  };
  return new Map(undecided.map((candidate) => [candidate, matchesOf(candidate)]));
}

/** For each token or name, the candidates that could still provide it. */
function findProviders(keys: readonly (Token | string)[], all: readonly Candidate[]): Map<Token | string, Provider[]> {
  const providers = new Map(keys.map((key) => [key, [] as Provider[]]));
  const isWatched = (key: Token | string): boolean => providers.has(key);
  const providesWatchedKey = (each: BeanDefinition): boolean =>
    isWatched(each.name) || each.aliases.some(isWatched) || tokensOf(each).some(isWatched);
  for (const candidate of all.filter(
    ({ isOn, definitions }) => isOn !== false && definitions.some(providesWatchedKey),
  )) {
    for (const definition of candidate.definitions) {
      const own = new Set([definition.name, ...definition.aliases, ...tokensOf(definition)]);
      for (const key of own) providers.get(key)?.push([candidate, definition]);
    }
  }
  return providers;
}

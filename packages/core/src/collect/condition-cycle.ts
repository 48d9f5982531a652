import { referTo } from '../definitions/errors/bean-reference.js';
import { ConditionLimitError, ConditionLoopError, RivalDefaultsError } from '../definitions/errors/condition-errors.js';
import { InvalidDefinitionError } from '../definitions/errors/wiring-errors.js';
import { shortestPath } from '../support/graph/paths.js';
import type { Candidate } from './candidate.js';

/** The members of a cycle that are on. */
type Solution = ReadonlySet<Candidate>;

/** The search can take exponential time, so it fails after evaluating conditions this often. */
const MAX_EVALUATIONS = 500_000;

/**
 * Decides which candidates are on when their conditions depend on each other in a cycle. Returns the error, if any.
 *
 * A solution is built by switching members on one at a time, each while its conditions match, so beans that only
 * require each other stay off. It is valid if, in the end, exactly the members whose conditions match are on. Of
 * several solutions, the one is chosen that prefers the application, then the earlier deferred import, then the
 * earlier method.
 */
export function resolveConditionCycle(
  cycle: readonly Candidate[],
  conditionsMatch: (candidate: Candidate) => boolean,
  dependenciesOf: (candidate: Candidate) => Candidate[],
): Error | undefined {
  const members = cycle.toSorted((a, b) => a.importRank - b.importRank || a.sequence - b.sequence);
  const search = new SolutionSearch(members, conditionsMatch, dependenciesOf);
  try {
    const solutions = search.findSolutions();
    if (solutions.length === 0) return search.contradiction();
    const best = solutions.reduce((a, b) => (a.has(firstDifference(members, a, b)!) ? a : b));
    for (const member of members) member.isOn = best.has(member);
    return findRivalDefaults(members, best, solutions) ?? findArbitraryWinner(members, best, solutions);
  } catch (error) {
    if (!(error instanceof ConditionLimitError)) throw error;
    for (const member of members) member.isOn = false;
    return error;
  }
}

/** Tries combinations by setting `isOn` on the members, which is what their conditions see. */
class SolutionSearch {
  readonly #dependencies: ReadonlyMap<Candidate, Candidate[]>;
  readonly #stableSets: Solution[] = [];
  readonly #keptOff = new Set<Candidate>();
  #firstContradicted: Candidate | undefined;
  #evaluations = 0;

  constructor(
    private readonly members: readonly Candidate[],
    private readonly conditionsMatch: (candidate: Candidate) => boolean,
    dependenciesOf: (candidate: Candidate) => Candidate[],
  ) {
    this.#dependencies = new Map(members.map((member) => [member, [...new Set(dependenciesOf(member))]]));
  }

  /** Every valid solution. All members are off afterwards. */
  findSolutions(): Solution[] {
    for (const member of this.members) member.isOn = false;
    this.#extend();
    return this.#stableSets.filter((solution) => this.#isWellFounded(solution));
  }

  /** The error for a cycle that has no solution. */
  contradiction(): ConditionLoopError {
    const start = this.#firstContradicted ?? this.members[0]!;
    const dependenciesOf = (member: Candidate): Candidate[] => this.#dependencies.get(member) ?? [];
    const loop = shortestPath(start, dependenciesOf, (member) => member === start)!;
    return new ConditionLoopError(loop.slice(0, -1).map(({ definition }) => referTo(definition)));
  }

  #matches(member: Candidate): boolean {
    if (++this.#evaluations <= MAX_EVALUATIONS) return this.conditionsMatch(member);
    throw new ConditionLimitError(this.members.map(({ definition }) => referTo(definition)));
  }

  #extend(): void {
    const undecided = this.members.filter((member) => !member.isOn && !this.#keptOff.has(member));
    const forced = undecided.find((member) => this.#hasNoAlternative(member, undecided) && this.#matches(member));
    const next = forced ?? undecided.find((member) => this.#matches(member));
    if (!next) return this.#recordIfStable();

    next.isOn = true;
    this.#extend();
    next.isOn = false;
    if (forced) return;
    this.#keptOff.add(next);
    this.#extend();
    this.#keptOff.delete(next);
  }

  /** Whether a member that matches now will still match, whichever of the undecided members are switched on. */
  #hasNoAlternative(member: Candidate, undecided: readonly Candidate[]): boolean {
    return member.beanConditions.length === 0 || !this.#dependencies.get(member)!.some((it) => undecided.includes(it));
  }

  #recordIfStable(): void {
    const contradicted = this.members.find((member) => this.#matches(member) !== member.isOn);
    if (contradicted) this.#firstContradicted ??= contradicted;
    else this.#stableSets.push(new Set(this.members.filter(({ isOn }) => isOn)));
  }

  /**
   * Whether the members can be ordered so that the conditions of each match whichever of the later ones are on.
   * Otherwise a member could be on only because of a bean that itself requires that member.
   */
  #isWellFounded(solution: Solution): boolean {
    const later = new Set(solution);
    const unknownsOf = (member: Candidate) => this.#dependencies.get(member)!.filter((other) => later.has(other));
    // The members with the fewest unknowns are the cheapest to check, and each one that is ready removes an unknown.
    const findReady = (): Candidate | undefined =>
      [...later]
        .sort((a, b) => unknownsOf(a).length - unknownsOf(b).length)
        .find((member) => this.#matchesInEveryCombination(member, unknownsOf(member)));
    for (let next = findReady(); next; next = findReady()) {
      next.isOn = true;
      later.delete(next);
    }
    for (const member of solution) member.isOn = false;
    return later.size === 0;
  }

  #matchesInEveryCombination(member: Candidate, [first, ...rest]: readonly Candidate[]): boolean {
    if (!first) return this.#matches(member);
    // Off is tried first: a member that needs one of the others then fails at once.
    if (!this.#matchesInEveryCombination(member, rest)) return false;
    first.isOn = true;
    const matches = this.#matchesInEveryCombination(member, rest);
    first.isOn = false;
    return matches;
  }
}

/**
 * Fails if two of the application's classes each declare a default that disables the other. Those classes have no
 * order, so `best` is accepted only if no class would prefer another solution.
 */
function findRivalDefaults(
  members: readonly Candidate[],
  best: Solution,
  solutions: readonly Solution[],
): Error | undefined {
  const own = members.filter(({ importRank }) => importRank === 0);
  for (const other of solutions) {
    for (const type of new Set(own.map(({ declaringClass }) => declaringClass))) {
      const ofClass = own.filter(({ declaringClass }) => declaringClass === type);
      const loser = firstDifference(ofClass, best, other);
      if (!loser || best.has(loser)) continue;
      const winner = firstDifference(own, best, other)!;
      return new RivalDefaultsError([referTo(winner.definition), referTo(loser.definition)]);
    }
  }
  return undefined;
}

/** Fails if one default was preferred to another only because of their minified class names. */
function findArbitraryWinner(
  members: readonly Candidate[],
  best: Solution,
  solutions: readonly Solution[],
): Error | undefined {
  for (const other of solutions) {
    const winner = firstDifference(members, best, other);
    const unordered = winner?.deferredImport?.unordered ?? [];
    const loser = [...other].find((each) => !best.has(each) && unordered.includes(each.deferredImport?.entry));
    if (!loser) continue;
    const reason =
      `and ${loser.label} are competing defaults. Their classes are ordered by name, and the names have been minified. ` +
      'Give one auto-configuration `before`, `after` or `order`, or tell the minifier to keep class names.';
    return new InvalidDefinitionError(referTo(winner!.definition), reason);
  }
  return undefined;
}

function firstDifference(members: readonly Candidate[], a: Solution, b: Solution): Candidate | undefined {
  return members.find((member) => a.has(member) !== b.has(member));
}

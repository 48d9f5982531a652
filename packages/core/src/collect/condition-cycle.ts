import { referTo } from '../definitions/errors/bean-reference.js';
import { ConditionLoopError, RivalDefaultsError } from '../definitions/errors/condition-errors.js';
import { shortestPath } from '../support/graph/paths.js';
import type { Candidate } from './candidate.js';

/** The members of a knot that are on. */
type Solution = ReadonlySet<Candidate>;

/** The search can take exponential time, so it stops after this many dead ends and solutions. */
const MAX_LEAVES = 4096;
/** Likewise, how many undecided members one condition is tried against in every combination. */
const MAX_UNKNOWNS = 10;

/**
 * Settles candidates whose conditions depend on one another in a circle.
 *
 * A solution is built by switching members on one at a time, each while its conditions hold, so beans that only
 * require each other stay off. It stands if in the end exactly the members whose conditions hold are on. Of several
 * solutions, the one that favours the application, then the earlier deferred import, then the earlier method wins.
 */
export function resolveConditionCycle(
  knot: readonly Candidate[],
  holds: (candidate: Candidate) => boolean,
  influencesOf: (candidate: Candidate) => Candidate[],
): Error | undefined {
  const members = knot.toSorted((a, b) => a.tier - b.tier || a.sequence - b.sequence);
  const influences = new Map(members.map((member) => [member, influencesOf(member)]));
  const { solutions: stable, culprit } = search(members, holds);
  const solutions = stable.filter((solution) => isFounded(solution, influences, holds));
  if (solutions.length === 0) {
    const start = culprit ?? members[0]!;
    const loop = shortestPath(
      start,
      (each) => influences.get(each) ?? [],
      (each) => each === start,
    )!;
    return new ConditionLoopError(loop.slice(1).map((_, index) => referTo(loop[index]!.definition)));
  }

  const best = solutions.reduce((a, b) => (a.has(firstDifference(members, a, b)!) ? a : b));
  for (const member of members) member.isOn = best.has(member);
  return findRivalry(members, best, solutions);
}

function search(members: readonly Candidate[], holds: (candidate: Candidate) => boolean) {
  const solutions: Solution[] = [];
  const declined = new Set<Candidate>();
  let culprit: Candidate | undefined;
  let leaves = 0;

  const extend = (): void => {
    if (leaves >= MAX_LEAVES) return;
    const ready = members.filter((member) => !member.isOn && !declined.has(member));
    // One without conditions of its own follows its parent, so there is nothing to choose.
    const follower = ready.find((member) => member.beanConditions.length === 0 && holds(member));
    const next = follower ?? ready.find(holds);
    if (!next) {
      leaves++;
      const wrong = members.find((member) => holds(member) !== member.isOn);
      if (wrong) culprit ??= wrong;
      else solutions.push(new Set(members.filter(({ isOn }) => isOn)));
      return;
    }
    next.isOn = true;
    extend();
    next.isOn = false;
    if (follower) return;
    declined.add(next);
    extend();
    declined.delete(next);
  };

  for (const member of members) member.isOn = false;
  extend();
  return { solutions, culprit };
}

/**
 * Whether each member rests on earlier ones alone: its conditions hold whichever of the later ones are on. Without this,
 * a member could come on while a rival is not on yet, and then stay on through a bean that in turn requires it.
 */
function isFounded(
  solution: Solution,
  influences: ReadonlyMap<Candidate, Candidate[]>,
  holds: (candidate: Candidate) => boolean,
): boolean {
  const holdsWhatever = (member: Candidate, [first, ...rest]: Candidate[]): boolean => {
    if (!first) return holds(member);
    first.isOn = true;
    const holdsWithIt = holdsWhatever(member, rest);
    first.isOn = false;
    return holdsWithIt && holdsWhatever(member, rest);
  };
  const later = new Set(solution);
  const isReady = (member: Candidate): boolean =>
    holdsWhatever(
      member,
      [...new Set(influences.get(member))].filter((each) => later.has(each)).slice(0, MAX_UNKNOWNS),
    );
  for (let next = [...later].find(isReady); next; next = [...later].find(isReady)) {
    next.isOn = true;
    later.delete(next);
  }
  for (const member of solution) member.isOn = false;
  return later.size === 0;
}

/** The application's classes have no order, so a solution may win only if each of them likes it at least as well. */
function findRivalry(members: readonly Candidate[], best: Solution, solutions: readonly Solution[]): Error | undefined {
  const own = members.filter(({ tier }) => tier === 0);
  for (const other of solutions) {
    for (const type of new Set(own.map(({ declaringClass }) => declaringClass))) {
      const loser = firstDifference(
        own.filter(({ declaringClass }) => declaringClass === type),
        best,
        other,
      );
      if (!loser || best.has(loser)) continue;
      return new RivalDefaultsError(
        [firstDifference(own, best, other)!, loser].map(({ definition }) => referTo(definition)),
      );
    }
  }
  return undefined;
}

function firstDifference(members: readonly Candidate[], a: Solution, b: Solution): Candidate | undefined {
  return members.find((member) => a.has(member) !== b.has(member));
}

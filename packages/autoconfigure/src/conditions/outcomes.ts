import type { ConditionOutcome } from '@vernal/boot';

/** The first miss, or else a match that gives every reason. Nothing is checked after a miss. */
export function allMatch<T>(items: readonly T[], check: (item: T) => ConditionOutcome): ConditionOutcome {
  const reasons = [];
  for (const item of items) {
    const outcome = check(item);
    if (!outcome.matched) return outcome;
    reasons.push(outcome.reason);
  }
  return { matched: true, reason: reasons.join(' and ') };
}

/** The first match, or else a miss that gives every reason and every remedy. */
export function anyMatch<T>(items: readonly T[], check: (item: T) => ConditionOutcome): ConditionOutcome {
  const misses = [];
  for (const item of items) {
    const outcome = check(item);
    if (outcome.matched) return outcome;
    misses.push(outcome);
  }
  const reason = misses.map((miss) => miss.reason).join(' and ');
  const [first, ...others] = misses.flatMap((miss) => miss.remedy ?? []);
  if (first === undefined) return { matched: false, reason };
  const remedy = [first, ...others.map((each) => each.charAt(0).toLowerCase() + each.slice(1))].join(', or ');
  return { matched: false, reason, remedy };
}

/** The opposite verdict. A reason states a fact, so it stays true. */
export function opposite({ matched, reason }: ConditionOutcome): ConditionOutcome {
  return { matched: !matched, reason };
}

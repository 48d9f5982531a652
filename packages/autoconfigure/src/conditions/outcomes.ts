import type { ConditionOutcome } from '@vernal/boot';

/** Returns the first outcome that did not match, or else a match with all reasons. Later items are not checked. */
export function allMatch<T>(items: readonly T[], check: (item: T) => ConditionOutcome): ConditionOutcome {
  const reasons = [];
  for (const item of items) {
    const outcome = check(item);
    if (!outcome.matched) return outcome;
    reasons.push(outcome.reason);
  }
  return { matched: true, reason: reasons.join(' and ') };
}

/** Returns the first match, or else a non-match with all reasons and remedies. */
export function anyMatch<T>(items: readonly T[], check: (item: T) => ConditionOutcome): ConditionOutcome {
  const nonMatches = [];
  for (const item of items) {
    const outcome = check(item);
    if (outcome.matched) return outcome;
    nonMatches.push(outcome);
  }
  const reason = nonMatches.map((nonMatch) => nonMatch.reason).join(' and ');
  const [first, ...others] = nonMatches.flatMap((nonMatch) => nonMatch.remedy ?? []);
  if (first === undefined) return { matched: false, reason };
  const remedy = [first, ...others.map((each) => each.charAt(0).toLowerCase() + each.slice(1))].join(', or ');
  return { matched: false, reason, remedy };
}

/** Negates an outcome. Its reason is a statement of fact, so it is kept. */
export function negate({ matched, reason }: ConditionOutcome): ConditionOutcome {
  return { matched: !matched, reason };
}

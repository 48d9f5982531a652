import {
  type Condition,
  Conditional,
  type ConditionAnnotation,
  type ConditionLike,
  type ConditionOutcome,
  UsageError,
} from '@vernal/boot';
import { outcomeOf, toCondition } from '@vernal/boot/internal';
import { allMatch, anyMatch, opposite } from './outcomes.js';

type Verdict = (members: readonly Condition[], ask: (member: Condition) => ConditionOutcome) => ConditionOutcome;

/** Matches where at least one of the conditions does: `anyOf(ConditionalOnProperty('a'), Profile('b'))`. */
export function anyOf(...conditions: ConditionLike[]): ConditionAnnotation {
  return combine('anyOf', conditions, anyMatch);
}

/** Matches where every one of the conditions does. */
export function allOf(...conditions: ConditionLike[]): ConditionAnnotation {
  return combine('allOf', conditions, allMatch);
}

/** Matches where the condition does not. */
export function not(condition: ConditionLike): ConditionAnnotation {
  return combine('not', [condition], (members, ask) => opposite(allMatch(members, ask)));
}

function combine(name: string, conditions: readonly ConditionLike[], verdict: Verdict): ConditionAnnotation {
  if (conditions.length === 0 || conditions.some((each) => !each)) {
    throw new UsageError(`${name}() needs conditions, but was given ${conditions.length > 0 ? 'undefined' : 'none'}.`);
  }
  const members = conditions.map(toCondition);
  return Conditional({
    matches: (context) => verdict(members, (member) => outcomeOf(member, context)),
    watches: (target) => members.flatMap((member) => member.watches?.(target) ?? []),
  });
}

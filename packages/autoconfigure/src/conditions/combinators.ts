import {
  type Condition,
  Conditional,
  type ConditionAnnotation,
  type ConditionLike,
  type ConditionOutcome,
  UsageError,
} from '@vernal/boot';
import { outcomeOf, toCondition } from '@vernal/boot/internal';
import { allMatch, anyMatch, negate } from './outcomes.js';

type Evaluate = (
  members: readonly Condition[],
  evaluateMember: (member: Condition) => ConditionOutcome,
) => ConditionOutcome;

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
  return combine('not', [condition], (members, evaluateMember) => negate(allMatch(members, evaluateMember)));
}

function combine(name: string, conditions: readonly ConditionLike[], evaluate: Evaluate): ConditionAnnotation {
  if (conditions.length === 0 || conditions.some((each) => !each)) {
    throw new UsageError(`${name}() needs conditions, but was given ${conditions.length > 0 ? 'undefined' : 'none'}.`);
  }
  const members = conditions.map(toCondition);
  return Conditional({
    matches: (context) => evaluate(members, (member) => outcomeOf(member, context)),
    watches: (target) => members.flatMap((member) => member.watches?.(target) ?? []),
  });
}

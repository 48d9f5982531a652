import type { Condition, ConditionContext, ConditionOutcome } from './condition.js';

/** The condition behind `@Profile`. */
export class ProfileCondition implements Condition {
  constructor(private readonly expressions: readonly string[]) {}

  matches({ environment }: ConditionContext): ConditionOutcome {
    const matched = this.expressions.some((expression) => environment.matchesProfiles(expression));
    const wanted = this.expressions.map((expression) => `"${expression}"`).join(' or ');
    if (matched) return { matched, reason: `the profiles match ${wanted}` };
    const active = environment.activeProfiles.join(', ') || 'none';
    return {
      matched,
      reason: `it is for the profile ${wanted} (active: ${active})`,
      remedy: 'Change vernal.profiles.active',
    };
  }
}

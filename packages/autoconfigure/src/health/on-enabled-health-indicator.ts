import { Conditional, type ConditionAnnotation } from '@vernal/boot';

/** Matches unless `management.health.<name>.enabled`, or else `management.health.defaults.enabled`, is false. */
export function ConditionalOnEnabledHealthIndicator(name: string): ConditionAnnotation {
  const own = `management.health.${name}.enabled`;
  return Conditional(({ environment }) => {
    for (const key of [own, 'management.health.defaults.enabled']) {
      const matched = environment.getProperty(key, Boolean);
      if (matched === undefined) continue;
      const reason = `the property ${key} is ${matched}`;
      return matched ? { matched, reason } : { matched, reason, remedy: `Set ${own} to true` };
    }
    return { matched: true, reason: `the property ${own} is not set` };
  });
}

import { type ApplicationContext, InvalidAnnotationError, NoSuchBeanError } from '@vernal/core';
import { matchesQuery, queryFor } from '@vernal/core/internal';

const SETTING_CODES: readonly unknown[] = ['MISSING_PROPERTY', 'INVALID_PROPERTY'];

/**
 * Whether other settings may solve a problem, so that it must not stop `vernal build`: a value is missing or wrong, or
 * a condition has switched off a bean that was looked for.
 */
export function dependsOnSettings(problem: unknown, context: ApplicationContext | undefined): boolean {
  const causes = new Set([problem]);
  for (const each of causes) {
    const { code, cause, problems = [] } = Object(each) as { code?: unknown; cause?: unknown; problems?: unknown[] };
    if (SETTING_CODES.includes(code) || needsSwitchedOffBean(each, context)) return true;
    for (const next of [cause ?? [], problems].flat()) causes.add(next);
  }
  return false;
}

function needsSwitchedOffBean(error: unknown, context: ApplicationContext | undefined): boolean {
  if (error instanceof NoSuchBeanError) return error.switchedOff.length > 0;
  if (!(error instanceof InvalidAnnotationError) || !context) return false;
  const { switchedOffDefinitions } = context.beanFactory;
  return error.beanKeys.some((key) => switchedOffDefinitions.some((each) => matchesQuery(each, queryFor(key))));
}

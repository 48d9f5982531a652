import type { StartupStep } from '../support/diagnostics/application-startup.js';
import type { BeanHolder } from './bean-holder.js';

/** Opens the timed step of a bean that is made during the start, where anything records steps. */
export function startBeanStep({ id, definition, plan, creator }: BeanHolder): StartupStep | undefined {
  const { startup } = creator.settings;
  if (!startup || !creator.isStarting || definition.recipe.kind === 'instance') return undefined;
  const needs = plan.needs.flatMap((needed) => creator.slots.get(needed)?.id ?? []);
  return startup.start('bean', { bean: definition.label, id, needs });
}

import {
  Conditional,
  type ConditionAnnotation,
  type ConditionContext,
  type ConditionOutcome,
  ORDER,
  ResourceLoader,
  UsageError,
} from '@vernal/boot';
import { allMatch } from './outcomes.js';
import { ConditionOrder } from './condition-order.js';

/** Matches where each `file:` or `classpath:` location exists. A location may hold placeholders. */
export function ConditionalOnResource(location: string, ...others: string[]): ConditionAnnotation {
  const locations = [location, ...others];
  if (locations.some((each) => typeof each !== 'string' || each === '')) {
    throw new UsageError('@ConditionalOnResource needs a location, such as "classpath:schema.sql".');
  }
  const condition = {
    [ORDER]: ConditionOrder.resource,
    matches: (context: ConditionContext) => allMatch(locations, (each) => lookFor(each, context)),
  };
  return Conditional(condition);
}

/**
 * The application's resource loader. In a context that boot did not create, locations are relative to the working
 * directory.
 */
export function resourceLoaderOf(context: Pick<ConditionContext, 'getInstance'>): ResourceLoader {
  return context.getInstance(ResourceLoader) ?? new ResourceLoader();
}

function lookFor(location: string, context: ConditionContext): ConditionOutcome {
  const resource = resourceLoaderOf(context).getResource(context.environment.resolvePlaceholders(location));
  return resource.exists()
    ? { matched: true, reason: `${resource.location} exists` }
    : { matched: false, reason: `${resource.location} does not exist`, remedy: `Create ${resource.path}` };
}

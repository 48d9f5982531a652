import {
  AmbiguousBeanError,
  CircularDependencyError,
  ConditionLoopError,
  DuplicateBeanNameError,
  InvalidDefinitionError,
  RivalDefaultsError,
} from '@vernal/core';
import { chain, describeRequest, describeToken } from '@vernal/core/internal';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import type { SourceLocationFormatter } from '../source/location-formatter.js';
import { throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';
import { listed, locationsOf } from './formatting.js';

/** Explains beans that do not fit together: rivals, cycles, and definitions that cannot be. */
export class WiringAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { places }: BuiltInContext): FailureAnalysis | undefined {
    if (error instanceof AmbiguousBeanError) return ambiguous(error, places);
    if (error instanceof CircularDependencyError) return circular(error, places);
    if (error instanceof DuplicateBeanNameError) return duplicateName(error, places);
    if (error instanceof ConditionLoopError) return conditionLoop(error, places);
    if (error instanceof RivalDefaultsError) return rivalDefaults(error, places);
    if (error instanceof InvalidDefinitionError) return invalidDefinition(error, places);
    return undefined;
  }
}

function ambiguous(error: AmbiguousBeanError, places: SourceLocationFormatter): FailureAnalysis {
  const { query, site, candidates, arePrimary } = error;
  const names = new Set(candidates.map(({ name }) => name));
  const type = query.token && describeToken(query.token);
  const choose = arePrimary ? 'Leave primary: true on only one of them' : 'Mark one of them primary: true';
  return {
    description: `${describeRequest(query, site)}, and ${candidates.length} ${arePrimary ? 'primary ' : ''}beans provide one.`,
    locations: site ? locationsOf(site, places) : [throwSiteOf(error, places)],
    notes: listed(candidates, (bean) => `"${bean.name}" is ${places.cite(bean)}.`),
    action:
      type && names.size > 1
        ? `${choose}, pick one with named(${type}, '${candidates[0]!.name}'), or take them all with all(${type}).`
        : `${choose}, or give each its own name.`,
  };
}

function circular({ cycle, advice }: CircularDependencyError, places: SourceLocationFormatter): FailureAnalysis {
  const labels = cycle.map(({ bean }) => bean.label);
  const links = listed(cycle, ({ bean, point }, index) => {
    return places.cite(bean, `${bean.label} needs ${labels[index + 1] ?? labels[0]}, in ${point}`, point);
  });
  return {
    description: `Beans need each other in a cycle: ${chain([...labels, labels[0]!])}.`,
    locations: links,
    action: advice,
  };
}

function duplicateName(
  { beanName, claimants }: DuplicateBeanNameError,
  places: SourceLocationFormatter,
): FailureAnalysis {
  return {
    description: `The name "${beanName}" is claimed by ${claimants.length} beans.`,
    locations: listed(claimants, (bean) => places.cite(bean)),
    action: 'Rename one, or set vernal.main.allow-bean-definition-overriding=true to let the last one win.',
  };
}

function conditionLoop({ loop }: ConditionLoopError, places: SourceLocationFormatter): FailureAnalysis {
  const links = listed(loop, (bean, index) => {
    return places.cite(bean, `whether ${bean.label} is on depends on ${(loop[index + 1] ?? loop[0]!).label}`);
  });
  return {
    description: 'Conditions contradict each other: whichever beans are on, one of them says otherwise.',
    locations: links,
    action: 'Remove one of these conditions, or let a property decide.',
  };
}

function rivalDefaults({ rivals }: RivalDefaultsError, places: SourceLocationFormatter): FailureAnalysis {
  return {
    description: `${rivals.length} defaults each step aside for the other, and nothing says which wins.`,
    locations: listed(rivals, (bean) => places.cite(bean)),
    action: 'Remove the condition from the one that should win.',
  };
}

function invalidDefinition(
  { bean, reason, cause }: InvalidDefinitionError,
  places: SourceLocationFormatter,
): FailureAnalysis {
  const thrownAt = throwSiteOf(cause, places);
  return {
    description: `${bean.label} ${reason}`,
    locations: [places.bean(bean), thrownAt && `thrown at ${thrownAt}`],
  };
}

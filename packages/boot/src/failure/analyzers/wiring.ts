import {
  AmbiguousBeanError,
  CircularDependencyError,
  ConditionLoopError,
  DuplicateBeanNameError,
  InvalidAnnotationError,
  InvalidDefinitionError,
  RivalDefaultsError,
} from '@vernal/core';
import { chain, describeRequest, describeToken } from '@vernal/core/internal';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import type { SourceLocationFormatter } from '../source/location-formatter.js';
import { throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';
import { toLines, locationsOf } from './formatting.js';

/** Explains ambiguous beans, cycles, name clashes, conflicting conditions and invalid definitions. */
export class WiringAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { formatter }: BuiltInContext): FailureAnalysis | undefined {
    if (error instanceof AmbiguousBeanError) return ambiguous(error, formatter);
    if (error instanceof CircularDependencyError) return circular(error, formatter);
    if (error instanceof DuplicateBeanNameError) return duplicateName(error, formatter);
    if (error instanceof ConditionLoopError) return conditionLoop(error, formatter);
    if (error instanceof RivalDefaultsError) return rivalDefaults(error, formatter);
    if (error instanceof InvalidAnnotationError) return invalidAnnotation(error, formatter);
    if (error instanceof InvalidDefinitionError) return invalidDefinition(error, formatter);
    return undefined;
  }
}

function ambiguous(error: AmbiguousBeanError, formatter: SourceLocationFormatter): FailureAnalysis {
  const { query, site, candidates, arePrimary } = error;
  const names = new Set(candidates.map(({ name }) => name));
  const type = query.token && describeToken(query.token);
  const choose = arePrimary ? 'Leave primary: true on only one of them' : 'Mark one of them primary: true';
  return {
    description: `${describeRequest(query, site)}, and ${candidates.length} ${arePrimary ? 'primary ' : ''}beans provide one.`,
    locations: site ? locationsOf(site, formatter) : [throwSiteOf(error, formatter)],
    notes: toLines(candidates, (bean) => `"${bean.name}" is ${formatter.withLocation(bean)}.`),
    action:
      type && names.size > 1
        ? `${choose}, pick one with named(${type}, '${candidates[0]!.name}'), or take them all with all(${type}).`
        : `${choose}, or give each its own name.`,
  };
}

function circular({ cycle, advice }: CircularDependencyError, formatter: SourceLocationFormatter): FailureAnalysis {
  const labels = cycle.map(({ bean }) => bean.label);
  const links = toLines(cycle, ({ bean, point }, index) => {
    return formatter.withLocation(bean, `${bean.label} needs ${labels[index + 1] ?? labels[0]}, in ${point}`, point);
  });
  return {
    description: `Beans need each other in a cycle: ${chain([...labels, labels[0]!])}.`,
    locations: links,
    action: advice,
  };
}

function duplicateName(
  { beanName, claimants }: DuplicateBeanNameError,
  formatter: SourceLocationFormatter,
): FailureAnalysis {
  return {
    description: `The name "${beanName}" is claimed by ${claimants.length} beans.`,
    locations: toLines(claimants, (bean) => formatter.withLocation(bean)),
    action: 'Rename one, or set vernal.main.allow-bean-definition-overriding=true to let the last one win.',
  };
}

function conditionLoop({ loop }: ConditionLoopError, formatter: SourceLocationFormatter): FailureAnalysis {
  const links = toLines(loop, (bean, index) => {
    return formatter.withLocation(
      bean,
      `whether ${bean.label} is on depends on ${(loop[index + 1] ?? loop[0]!).label}`,
    );
  });
  return {
    description: 'Conditions contradict each other: whichever beans are on, one of them says otherwise.',
    locations: links,
    action: 'Remove one of these conditions, or let a property decide.',
  };
}

function rivalDefaults({ rivals }: RivalDefaultsError, formatter: SourceLocationFormatter): FailureAnalysis {
  return {
    description: `${rivals.length} defaults each step aside for the other, and nothing says which wins.`,
    locations: toLines(rivals, (bean) => formatter.withLocation(bean)),
    action: 'Remove the condition from the one that should win.',
  };
}

function invalidAnnotation(
  { annotation, bean, reason }: InvalidAnnotationError,
  formatter: SourceLocationFormatter,
): FailureAnalysis {
  return { description: `@${annotation} on ${bean.label}: ${reason}`, locations: [formatter.formatBean(bean)] };
}

function invalidDefinition(
  { bean, reason, cause }: InvalidDefinitionError,
  formatter: SourceLocationFormatter,
): FailureAnalysis {
  const thrownAt = throwSiteOf(cause, formatter);
  return {
    description: `${bean.label} ${reason}`,
    locations: [formatter.formatBean(bean), thrownAt && `thrown at ${thrownAt}`],
  };
}

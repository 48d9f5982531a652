import { BeanCreationError, StalledStartError, VernalError } from '@vernal/core';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import { throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';
import { causeNotes, headlineOf, listed, neededByLine } from './formatting.js';

/** Explains a bean whose own code threw, and a start that never ends. */
export class StartAnalyzer implements FailureAnalyzer {
  analyze(error: Error, context: BuiltInContext): FailureAnalysis | undefined {
    if (error instanceof StalledStartError) return stalled(error, context);
    // An error of Vernal's own says more than its wrapper.
    if (error instanceof BeanCreationError && !(error.cause instanceof VernalError)) return threw(error, context);
    return undefined;
  }
}

function threw({ bean, step, path, cause }: BeanCreationError, context: BuiltInContext): FailureAnalysis {
  const { places, causes, debug } = context;
  return {
    description: `${bean.label} failed in ${step}: ${headlineOf(causes[0]!)}`,
    locations: [throwSiteOf(cause, places) ?? places.bean(bean, step), neededByLine(path)],
    notes: debug ? [] : causeNotes(causes),
    action: debug ? undefined : 'Start with --debug to see the stack trace.',
  };
}

function stalled({ waitingFor, timeout }: StalledStartError, { places }: BuiltInContext): FailureAnalysis {
  const locations = listed(waitingFor, ({ bean, step }) =>
    bean ? places.cite(bean, `waiting for ${bean.label} in ${step}`, step) : `waiting for ${places.shorten(step)}`,
  );
  if (timeout === undefined) {
    return {
      description: 'The start has stalled: it awaits a promise that nothing is left to settle.',
      locations,
      action: 'Look there for a promise that is never resolved, or for an event that had already fired.',
    };
  }
  return {
    description: `The start took more than ${timeout} ms.`,
    locations,
    action: 'Check that what it connects to is up, or raise vernal.main.startup-timeout.',
  };
}

import { BeanCreationError, StalledStartError, VernalError } from '@vernal/core';
import { declarationOf, discoverableClasses, mergedMetadataOf } from '@vernal/core/internal';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import { ownFrameOf, throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';
import { causeNotes, summarize, toLines, neededByLine } from './formatting.js';

/** Explains a bean whose own code threw, and a start that never ends. */
export class StartAnalyzer implements FailureAnalyzer {
  analyze(error: Error, context: BuiltInContext): FailureAnalysis | undefined {
    if (error instanceof StalledStartError) return stalled(error, context);
    // If the cause is a Vernal error, another analyzer explains that cause.
    if (error instanceof BeanCreationError && !(error.cause instanceof VernalError)) return threw(error, context);
    return undefined;
  }
}

function threw(error: BeanCreationError, context: BuiltInContext): FailureAnalysis {
  const { bean, step, path, cause } = error;
  const field = injectedFieldReadTooEarly(error, context);
  const { formatter, causes, debug } = context;
  return {
    description: `${bean.label} failed in ${step}: ${summarize(causes[0]!)}`,
    locations: [throwSiteOf(cause, formatter) ?? formatter.formatBean(bean, step), neededByLine(path)],
    ...(field === undefined
      ? {
          notes: debug ? [] : causeNotes(causes),
          action: debug ? undefined : 'Start with --debug to see the stack trace.',
        }
      : {
          notes: [`The field ${field} is injected only after the constructor has returned.`],
          action: `Make ${field} a constructor parameter, or move that code to a @PostConstruct method.`,
        }),
  };
}

/** The injected field that is read on the line where a constructor threw a `TypeError`. */
function injectedFieldReadTooEarly(
  { bean, step, cause }: BeanCreationError,
  { formatter }: BuiltInContext,
): string | undefined {
  if (!step.includes('constructor') || (cause as Error | undefined)?.name !== 'TypeError') return undefined;
  const type = discoverableClasses().findLast(
    (each) => each.name === bean.label && declarationOf(each)?.origin?.position?.file === bean.position?.file,
  );
  const frame = ownFrameOf(cause, formatter);
  const position = frame && formatter.files.originalFrame(frame);
  const line = position && formatter.files.text(position.file)?.split('\n')[position.line - 1];
  const namesRead = Array.from((line ?? '').matchAll(/\bthis\.(#?[\w$]+)/g), ([, name]) => name!);
  return namesRead.find((name) => mergedMetadataOf(type).fields.some((field) => field.name === name));
}

function stalled({ waitingFor, timeout }: StalledStartError, { formatter }: BuiltInContext): FailureAnalysis {
  const locations = toLines(waitingFor, ({ bean, step }) =>
    bean
      ? formatter.withLocation(bean, `waiting for ${bean.label} in ${step}`, step)
      : `waiting for ${formatter.formatPathsIn(step)}`,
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

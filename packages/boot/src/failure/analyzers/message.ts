import { UsageError, VernalError } from '@vernal/core';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import { isWrapper } from '../problems.js';
import { throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';

const PLACE = /^ {5}\S/;
const ADVICE = /^ {3}\S/;

/**
 * Shows any other error of Vernal's as its message has it. The errors about settings and config files say all there is:
 * a sentence, then the origin indented by five spaces, and advice indented by three.
 */
export class MessageAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { places, bean }: BuiltInContext): FailureAnalysis | undefined {
    if (!(error instanceof VernalError) || isWrapper(error)) return undefined;
    const lines = places.shorten(error.message).split('\n');
    const only = (kind: RegExp): string[] => lines.filter((line) => kind.test(line)).map((line) => line.trim());
    const advice = only(ADVICE);
    const calledAt = (bean ?? error instanceof UsageError) ? throwSiteOf(error, places) : undefined;
    return {
      description: lines.filter((line) => !PLACE.test(line) && !ADVICE.test(line)).join('\n'),
      locations: [...only(PLACE), calledAt],
      notes: advice.slice(0, -1),
      action: advice.at(-1),
    };
  }
}

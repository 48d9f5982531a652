import { UsageError, VernalError } from '@vernal/core';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import { isWrapper } from '../problems.js';
import { throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';

/** Shows any other error of Vernal's by its message, or by the parts of the message if it has them. */
export class MessageAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { formatter, bean }: BuiltInContext): FailureAnalysis | undefined {
    if (!(error instanceof VernalError) || isWrapper(error)) return undefined;
    const { description, location, action } = error.messageParts ?? { description: error.message };
    const calledAt = (bean ?? error instanceof UsageError) ? throwSiteOf(error, formatter) : undefined;
    return {
      description: formatter.formatPathsIn(description),
      locations: [location && formatter.formatPathsIn(location), calledAt],
      action: action ? formatter.formatPathsIn(action) : undefined,
    };
  }
}

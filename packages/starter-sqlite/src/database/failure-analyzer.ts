import type { FailureAnalysis, FailureAnalyzer, FailureContext } from '@vernal/boot';
import { SqliteOpenError } from './open-error.js';

/** Says what to do about a file that cannot be opened, and where its path was set. */
export class SqliteFailureAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { environment }: FailureContext): FailureAnalysis | undefined {
    if (!(error instanceof SqliteOpenError)) return undefined;
    return {
      description: error.message,
      locations: [environment?.getOrigin(error.key)?.toString()],
      action: `Point ${error.key} at a database file, or a new one, in a folder that this user may write to.`,
    };
  }
}

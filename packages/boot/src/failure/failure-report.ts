/** One numbered problem of a report. */
export interface FailureProblem {
  /** The `code` of the error, where it has one. */
  readonly code: string | undefined;
  readonly description: string;
  readonly locations: readonly string[];
  readonly notes: readonly string[];
  readonly action: string | undefined;
  /** The stack trace with its causes. It is there under `--debug`, and when no analyzer knows the error. */
  readonly stack: string | undefined;
}

/** Why an application failed, as plain data with its secrets masked. */
export interface FailureReport {
  /** The name of the main class. */
  readonly application: string;
  readonly problems: readonly FailureProblem[];
}

/**
 * Delivers a report. List it under the factories key `FailureAnalysisReporter`; its constructor receives the
 * `FailedRun`. Every reporter is called, the one that prints the report among them.
 */
export interface FailureAnalysisReporter {
  /** Is awaited before `bootstrap()` rejects. */
  report(report: FailureReport): void | Promise<void>;
}

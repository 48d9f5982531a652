import type { ApplicationContext, Environment } from '@vernal/core';
import type { ApplicationRun } from './application-run.js';
import type { FailureReport } from './failure-report.js';

/** The state of a run when it failed. */
export interface FailedRun {
  readonly run: ApplicationRun;
  /** With the sources that had been read by then. */
  readonly environment: Environment;
  /** Absent if the run failed before there was one. */
  readonly context: ApplicationContext | undefined;
}

/** Tells the user why a start failed. List it under `ExceptionReporter`; it is built with the {@link FailedRun}. */
export interface ExceptionReporter {
  /** Returns `true` if it has reported the error. No further reporter is then called. */
  reportException(error: unknown): boolean | Promise<boolean>;
}

/** Where the built-in reporter prints. The `run` of every {@link FailedRun} that boot creates implements it. */
export interface FailureOutput {
  /** `text` is the rendered report. */
  printFailureReport(report: FailureReport, text: string): void;
}

import type { ApplicationContext, Environment } from '@vernal/core';
import type { ApplicationRun } from './application-run.js';

/** How far a failed run had come. */
export interface FailedRun {
  readonly run: ApplicationRun;
  /** With the sources that had been read by then. */
  readonly environment: Environment;
  /** Absent if the run failed before there was one. */
  readonly context: ApplicationContext | undefined;
}

/** Tells the user why a start failed. List it under `ExceptionReporter`; it is built with the {@link FailedRun}. */
export interface ExceptionReporter {
  /** Gives `true` once the error is reported, and no further reporter is asked. */
  reportException(error: unknown): boolean | Promise<boolean>;
}

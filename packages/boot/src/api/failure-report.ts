import type { Environment, Logger } from '@vernal/core';
import type { FactoriesLoader } from '../factories/factories-loader.js';

/** One numbered problem of a report. */
export interface FailureProblem {
  /** The `code` of the error, where it has one. */
  readonly code: string | undefined;
  /** What is wrong. */
  readonly description: string;
  /** Where, a line each. */
  readonly locations: readonly string[];
  /** What else helps to understand it. */
  readonly notes: readonly string[];
  /** What to do. */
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

/** The options of `analyzeFailure`, which describe the run that failed. */
export interface AnalyzeFailureOptions {
  /** The name in the report's first line. */
  readonly application?: string | undefined;
  /** What paths are relative to. The default is the process's working directory. */
  readonly cwd?: string | undefined;
  /** Gives analyzers the settings, and tells which values are secret. */
  readonly environment?: Environment | undefined;
  /** Variables whose secret values are masked. The default is `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  /** Where the analyzers come from. The default is the application in `cwd`. */
  readonly factoriesLoader?: FactoriesLoader | undefined;
  /** Adds the stack trace to every problem. */
  readonly debug?: boolean | undefined;
  /** Gets a line for analyzers that cannot be loaded, or that throw. */
  readonly logger?: Logger | undefined;
}

import type { BeanReference, Environment, SourcePosition } from '@vernal/core';

/** One problem, explained: what is wrong, where, and what to do. Secrets in it are masked before it is shown. */
export interface FailureAnalysis {
  /** What is wrong, in a sentence: `Port 8080 is already in use.` */
  readonly description: string;
  /** Where, a line each: `config/application.yml:7:14`. An `undefined` entry is left out. */
  readonly locations?: readonly (string | undefined)[];
  /** What else helps to understand it, a sentence or two each. An `undefined` entry is left out. */
  readonly notes?: readonly (string | undefined)[];
  /** What to do: `Stop the other process, or set server.port.` */
  readonly action?: string | undefined;
}

/** What an analyzer is given besides the error itself. */
export interface FailureContext {
  /** Absent if the start failed before there was one. */
  readonly environment: Environment | undefined;
  /** The bean whose creation threw the error. The report shows it, and what needed it, with no help from the analyzer. */
  readonly bean: BeanReference | undefined;
  /** A file or a position as a report shows it: in the original source, relative to the working directory. */
  describePlace(place: SourcePosition | string): string;
}

/** Explains the errors that it knows. List it under the factories key `FailureAnalyzer`. */
export interface FailureAnalyzer {
  /**
   * Is called with each problem and each error along its chain of causes, outermost first, and returns `undefined` for
   * one that it does not know. The first analyzer with a result wins, and one that throws is skipped.
   */
  analyze(error: Error, context: FailureContext): FailureAnalysis | undefined | Promise<FailureAnalysis | undefined>;
}

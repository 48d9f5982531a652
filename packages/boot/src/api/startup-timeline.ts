import type { StepTags } from '@vernal/core';

/** A piece of start-up work. Times are milliseconds since the run began. */
export interface RecordedStep {
  /** The name of a phase, or `bean`. */
  readonly name: string;
  readonly tags: StepTags;
  readonly start: number;
  /** `undefined` while the step is under way. */
  readonly end: number | undefined;
}

/** The steps of the start with their times. It can be injected. */
export abstract class StartupTimeline {
  /** When the run began, in milliseconds since the epoch. */
  abstract readonly startTime: number;
  /**
   * The steps that began before the application was ready, in that order. The steps of `refresh()` and of each bean are
   * included only with `vernal.main.record-startup` or `vernal.main.startup-report`.
   */
  abstract readonly steps: readonly RecordedStep[];
}

import type { ApplicationStartup, StartupStep, StepTags } from '@vernal/core';
import { type RecordedStep, StartupTimeline } from '../api/startup-timeline.js';

/** Times the steps of one run, and passes them on to the application's own `ApplicationStartup`. */
export class StartupRecorder extends StartupTimeline implements ApplicationStartup {
  readonly startTime = Date.now();
  readonly steps: RecordedStep[] = [];
  // Using `performance` would load one more of Node's modules.
  readonly #startedAt = process.hrtime.bigint();
  #isRecording = true;

  constructor(private readonly delegate: ApplicationStartup | undefined) {
    super();
  }

  /** Milliseconds since the run began. */
  get elapsed(): number {
    return Number(process.hrtime.bigint() - this.#startedAt) / 1e6;
  }

  start(name: string, tags?: StepTags): StartupStep {
    const step = { name, tags: tags ?? {}, start: this.elapsed, end: undefined as number | undefined };
    const delegated = this.delegate?.start(name, tags);
    if (this.#isRecording) this.steps.push(step);
    return {
      end: () => {
        step.end = this.elapsed;
        delegated?.end();
      },
    };
  }

  /** Runs a phase of the start as a step. */
  async phase<T>(name: string, work: () => Promise<T>): Promise<T> {
    const step = this.start(name);
    try {
      return await work();
    } finally {
      step.end();
    }
  }

  /** Keeps no further steps. Beans are also created after the start, and the list must not grow with them. */
  stopRecording(): void {
    this.#isRecording = false;
  }
}

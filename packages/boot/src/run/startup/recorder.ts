import type { ApplicationStartup, StartupStep, StepTags } from '@vernal/core';

/** A piece of start-up work. Times are milliseconds since the run began. */
export interface RecordedStep {
  readonly name: string;
  readonly tags: StepTags;
  readonly start: number;
  end: number | undefined;
}

/** Times the steps of one run, and passes them on to the application's own `ApplicationStartup`. */
export class StartupRecorder implements ApplicationStartup {
  readonly steps: RecordedStep[] = [];
  // `performance` would load a module of its own.
  readonly #began = process.hrtime.bigint();

  constructor(private readonly next: ApplicationStartup | undefined) {}

  /** Milliseconds since the run began. */
  get elapsed(): number {
    return Number(process.hrtime.bigint() - this.#began) / 1e6;
  }

  start(name: string, tags?: StepTags): StartupStep {
    const step: RecordedStep = { name, tags: tags ?? {}, start: this.elapsed, end: undefined };
    const passedOn = this.next?.start(name, tags);
    this.steps.push(step);
    return {
      end: () => {
        step.end = this.elapsed;
        passedOn?.end();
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
}

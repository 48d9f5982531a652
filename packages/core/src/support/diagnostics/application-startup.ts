/** Facts about a start-up step. A `bean` step has `bean`, its `id`, and in `needs` the ids of its dependencies. */
export type StepTags = Readonly<Record<string, string | number | readonly (string | number)[]>>;

/** A piece of start-up work that is under way. */
export interface StartupStep {
  /** Marks the work as over, whether or not it succeeded. */
  end(): void;
}

/** Is notified when each phase and each bean starts and ends. The steps of async beans may overlap. */
export interface ApplicationStartup {
  /** Opens a step. A bean's step opens once its dependencies are ready, so it times that bean alone. */
  start(name: string, tags?: StepTags): StartupStep;
}

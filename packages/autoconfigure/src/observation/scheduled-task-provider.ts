/** A scheduled task, as an operator sees it. Durations are in milliseconds. */
export interface ScheduledTaskDescription {
  /** Such as `Reports.send`. */
  readonly name: string;
  /** The expression of a cron task. */
  readonly cron?: string | undefined;
  /** The time from the end of one run to the start of the next. */
  readonly fixedDelay?: number | undefined;
  /** The time between the starts of two runs. */
  readonly fixedRate?: number | undefined;
  /** The time before the first run. */
  readonly initialDelay?: number | undefined;
  /** When it runs next, if that is known. */
  readonly nextExecution?: Date | undefined;
  /** When its latest run began, and how that went. */
  readonly lastExecution?:
    { readonly time: Date; readonly status: 'STARTED' | 'SUCCESS' | 'ERROR'; readonly error?: unknown } | undefined;
}

/** Lists scheduled tasks for the actuator's `scheduledtasks` endpoint. A scheduler provides a bean of this class. */
export abstract class ScheduledTaskProvider {
  /** The tasks as they are now. */
  abstract describeTasks(): readonly ScheduledTaskDescription[];
}

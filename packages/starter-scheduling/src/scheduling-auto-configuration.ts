import { AutoConfiguration, Observations, type OperationType } from '@vernal/autoconfigure';
import {
  ApplicationContext,
  ApplicationReadyEvent,
  Bean,
  EnableConfigurationProperties,
  LogContext,
  Logger,
  optional,
} from '@vernal/boot';
import { SchedulerClock, systemClock } from './clock.js';
import { ScheduledTasks } from './scheduled-tasks.js';
import { SchedulingProperties } from './scheduling-properties.js';

const TASK_EXECUTION: OperationType = {
  name: 'tasks.scheduled.execution',
  description: 'Runs of scheduled tasks.',
  labelNames: ['code.namespace', 'code.function', 'outcome', 'exception'],
};

/** Runs the methods that carry `@Scheduled`, from when the application is ready until it closes. */
@AutoConfiguration()
@EnableConfigurationProperties(SchedulingProperties)
export class SchedulingAutoConfiguration {
  /** @internal */
  @Bean(ScheduledTasks, {
    inject: [
      ApplicationContext,
      SchedulingProperties,
      Logger,
      optional(LogContext),
      optional(Observations),
      optional(SchedulerClock),
    ],
    lazy: false,
  })
  scheduledTasks(
    context: ApplicationContext,
    properties: SchedulingProperties,
    logger: Logger,
    logContext: LogContext = new LogContext(),
    observations: Observations = Observations.NONE,
    clock: SchedulerClock = systemClock,
  ): ScheduledTasks {
    const operation = observations.operation(TASK_EXECUTION);
    const tasks = new ScheduledTasks({ context, logContext, logger, operation }, properties, clock);
    context.addApplicationListener(
      // A parent context also receives the events of its children.
      (event) => (event as ApplicationReadyEvent).context === context && tasks.startSchedules(),
      { events: [ApplicationReadyEvent] },
    );
    return tasks;
  }
}

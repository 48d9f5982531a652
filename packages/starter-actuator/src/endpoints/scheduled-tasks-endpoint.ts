import { type ScheduledTaskDescription, ScheduledTaskProvider } from '@vernal/autoconfigure';
import { all, ApplicationContext } from '@vernal/boot';
import { Endpoint, ReadOperation } from '../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../endpoint/exposure.js';
import { SecretFilter } from '../endpoint/secret-filter.js';

type Kind = 'cron' | 'fixedDelay' | 'fixedRate' | 'custom';

/** The scheduled tasks, with their next and their latest runs. */
@Endpoint('scheduledtasks', { inject: [ApplicationContext, all(ScheduledTaskProvider)] })
@ConditionalOnAvailableEndpoint('scheduledtasks')
export class ScheduledTasksEndpoint {
  constructor(
    private readonly context: ApplicationContext,
    private readonly providers: readonly ScheduledTaskProvider[],
  ) {}

  @ReadOperation()
  read(): object {
    const secrets = new SecretFilter(this.context);
    const tasks: Record<Kind, object[]> = { cron: [], fixedDelay: [], fixedRate: [], custom: [] };
    for (const task of this.providers.flatMap((provider) => provider.describeTasks())) {
      const kind = (['cron', 'fixedDelay', 'fixedRate'] as const).find((key) => task[key] !== undefined) ?? 'custom';
      tasks[kind].push(describe(task, secrets));
    }
    return tasks;
  }
}

function describe(task: ScheduledTaskDescription, secrets: SecretFilter): object {
  const { nextExecution, lastExecution: last } = task;
  const interval = task.fixedDelay ?? task.fixedRate;
  const error = Object(last?.error) as Partial<Error>;
  const exception = { type: error.name ?? 'Error', message: secrets.text(String(error.message ?? last?.error)) };
  return {
    runnable: { target: task.name },
    expression: task.cron,
    initialDelay: interval === undefined ? undefined : (task.initialDelay ?? 0),
    interval,
    nextExecution: nextExecution && { time: nextExecution },
    lastExecution: last && { time: last.time, status: last.status, ...(last.status === 'ERROR' && { exception }) },
  };
}

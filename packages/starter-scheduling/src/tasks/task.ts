import type { Operation, ScheduledTaskDescription } from '@vernal/autoconfigure';
import { type ApplicationContext, type BeanDefinition, type LogContext, type Logger, UsageError } from '@vernal/boot';

/** The method that a task calls. */
export interface TaskTarget {
  readonly definition: BeanDefinition;
  readonly className: string;
  readonly method: string | symbol;
}

/** What the runs of all tasks use. */
export interface TaskServices {
  readonly context: ApplicationContext;
  readonly logContext: LogContext;
  readonly logger: Logger;
  readonly operation: Operation;
}

/** A method that runs on schedules or by hand, one run at a time. */
export class Task {
  lastExecution: ScheduledTaskDescription['lastExecution'];
  /** Resolves when the work that has asked for a turn so far has ended. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly name: string,
    private readonly target: TaskTarget,
    private readonly services: TaskServices,
  ) {}

  /** Runs work once this task's earlier work has ended. A closing context waits for it. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const { context, logContext } = this.services;
    if (this.lastExecution?.status === 'STARTED' && logContext.fields?.task === this.name) {
      return Promise.reject(
        new UsageError(`The task ${this.name} cannot run itself, because it never overlaps itself.`),
      );
    }
    const earlier = this.#queue;
    const result = context.track(`The scheduled task ${this.name}`, () =>
      earlier.then(() => logContext.run({ task: this.name }, work)),
    );
    this.#queue = result.catch(() => earlier);
    return result;
  }

  /** Calls the method as a firing of its schedule, and logs its error. Call it {@link inTurn}. */
  async fire(time: Date, lockLost?: AbortSignal): Promise<void> {
    const { context, logger } = this.services;
    try {
      await this.call(time, lockLost);
    } catch (error) {
      const wasAborted = context.closingSignal.aborted || lockLost?.aborted;
      if (wasAborted && (error as Error | undefined)?.name === 'AbortError') {
        logger.info(`The scheduled task ${this.name} was stopped before it finished.`);
      } else {
        logger.error(`The scheduled task ${this.name} failed.`, error instanceof Object ? error : { error });
      }
    }
  }

  /** Calls the method, and gives its result or error. Call it {@link inTurn}. */
  async call(time: Date, lockLost?: AbortSignal): Promise<unknown> {
    // Not AbortSignal.any, which on Node.js 20 keeps every run's signal as long as the context's.
    const controller = new AbortController();
    const sources = [this.services.context.closingSignal, ...(lockLost ? [lockLost] : [])];
    const abort = (): void => controller.abort(sources.find(({ aborted }) => aborted)?.reason);
    if (sources.some(({ aborted }) => aborted)) abort();
    for (const source of sources) source.addEventListener('abort', abort);

    this.lastExecution = { time, status: 'STARTED' };
    try {
      const result = await this.#observe(() => this.#callInRequestScope(controller.signal));
      this.lastExecution = { time, status: 'SUCCESS' };
      return result;
    } catch (error) {
      this.lastExecution = { time, status: 'ERROR', error };
      throw error;
    } finally {
      for (const source of sources) source.removeEventListener('abort', abort);
    }
  }

  #observe(work: () => Promise<unknown>): Promise<unknown> {
    const { className, method } = this.target;
    const labels = {
      'code.namespace': className,
      'code.function': String(method),
      outcome: 'SUCCESS',
      exception: 'none',
    };
    return this.services.operation.observe({ spanName: `task ${this.name}`, labels }, (observation) =>
      work().catch((error: unknown) => {
        Object.assign(observation.labels, { outcome: 'ERROR', exception: (Object(error) as object).constructor?.name });
        throw error;
      }),
    );
  }

  /** Not `runInScope`, which a closing context waits for during the short grace period only. */
  async #callInRequestScope(signal: AbortSignal): Promise<unknown> {
    const { context } = this.services;
    const { definition, method } = this.target;
    const scope = context.openScope('request');
    try {
      return await scope.run(async () => {
        const bean = await context.getBeanAsync<Record<string | symbol, (signal: AbortSignal) => unknown>>(definition);
        return await bean[method]!(signal);
      });
    } finally {
      await scope.close();
    }
  }
}

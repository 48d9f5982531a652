import { messageOf, sortByOrder } from '@vernal/core/internal';
import { AbandonedRunError } from '../application/hooks.js';
import { ExitCodeEvent, exitCodeOfFailure } from '../exit/exit-code.js';
import { exitQuietlyIfUncaught } from '../process/uncaught.js';
import type { ExceptionReporter, FailedRun } from './exception-reporter.js';
import type { Run } from './run.js';

/** Announces and reports a failure, and closes what had started. Whatever goes wrong meanwhile is only logged. */
export async function handleFailure(
  run: Run,
  error: unknown,
  { tellListeners }: { tellListeners: boolean },
): Promise<void> {
  const { context } = run;
  if (error instanceof AbandonedRunError) {
    await context?.close();
    return exitQuietlyIfUncaught(error, undefined);
  }
  await run.logging.configureAnyhow();
  const attempt = async <T>(what: string, action: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await action();
    } catch (problem) {
      return void run.logger.warn(`${what} failed while a failure was being handled: ${messageOf(problem)}`);
    }
  };

  const running = context?.state === 'running' ? context : undefined;
  const exitCode = await attempt('Finding the exit code', () => exitCodeOfFailure(error, running));
  if (exitCode && running)
    await attempt('A listener', () => running.publishEvent(new ExitCodeEvent(running, exitCode)));
  for (const listener of tellListeners ? sortByOrder(run.runListeners) : []) {
    await attempt('A listener', () => listener.failed?.(context, error));
  }

  const failed: FailedRun = { run, context, environment: run.environment, debug: run.debug };
  const reporters = await run.factoriesLoader.load<ExceptionReporter>('ExceptionReporter', {
    args: [failed],
    methods: ['reportException'],
    onFailure: ({ message }) => run.logger.warn(message),
  });
  let isReported: boolean | undefined;
  for (const each of reporters) isReported ||= await attempt(each.constructor.name, () => each.reportException(error));
  if (!isReported) run.logger.error(`${run.name} failed to start`, error instanceof Error ? error : { error });

  await context?.close();
  exitQuietlyIfUncaught(error, exitCode || 1);
}

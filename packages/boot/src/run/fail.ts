import { finishesWithin, messageOf } from '@vernal/core/internal';
import { AbandonedRunError } from '../api/hooks.js';
import { ExitCodeEvent, exitCodeOfFailure } from '../api/exit-code.js';
import { exitQuietlyIfUncaught } from '../process/uncaught.js';
import type { ExceptionReporter, FailedRun } from '../api/exception-reporter.js';
import { loadRunListeners } from './extensions.js';
import type { Run } from './run.js';

/** Announces and reports a failure, and closes what had started. Whatever goes wrong meanwhile is only logged. */
export async function handleFailure(
  run: Run,
  error: unknown,
  { tellListeners }: { tellListeners: boolean },
): Promise<void> {
  let exitCode: number | undefined;
  if (!(error instanceof AbandonedRunError)) {
    await run.logging.configureAnyhow();
    exitCode = await chooseExitCode(run, error);
    if (tellListeners) await announce(run, error);
    await report(run, error);
  }
  await run.context?.close();
  // Where the report was diverted, Node's own account of an uncaught error is the only one.
  if (exitCode === undefined || !run.options.divertReport) exitQuietlyIfUncaught(error, exitCode);
}

async function chooseExitCode(run: Run, error: unknown): Promise<number> {
  const running = run.context?.state === 'running' ? run.context : undefined;
  const code = await attempt(run, 'Finding the exit code', () => exitCodeOfFailure(error, running));
  if (code && running) await attempt(run, 'A listener', () => running.publishEvent(new ExitCodeEvent(running, code)));
  return code || 1;
}

async function announce(run: Run, error: unknown): Promise<void> {
  // A bad entry here is the very failure that is about to be reported.
  if (!run.runListeners) await attempt(run, 'Loading the run listeners', () => loadRunListeners(run, () => {}));
  for (const each of run.runListeners ?? []) await attempt(run, 'A listener', () => each.failed?.(run.context, error));
}

async function report(run: Run, error: unknown): Promise<void> {
  const { context, environment, logger } = run;
  const failed: FailedRun = { run, context, environment };
  const reporters = await run.factoriesLoader.load<ExceptionReporter>('ExceptionReporter', {
    args: [failed],
    methods: ['reportException'],
    onFailure: ({ message }) => logger.warn(message),
  });
  for (const each of reporters)
    if (await attempt(run, each.constructor.name, () => each.reportException(error))) return;
  logger.error(`${run.name} failed to start`, { error });
}

/** One that never finishes must not keep the report from the user. */
async function attempt<T>(run: Run, what: string, action: () => T | Promise<T>): Promise<T | undefined> {
  try {
    const work = Promise.resolve(action());
    if (await finishesWithin(work, run.shutdownGraceMs)) return await work;
    run.logger.warn(`${what} did not finish within ${run.shutdownGraceMs} ms while a failure was being handled.`);
  } catch (problem) {
    run.logger.warn(`${what} failed while a failure was being handled: ${messageOf(problem)}`);
  }
  return undefined;
}

import { type ApplicationContext, type Environment, type Logger, ProblemsError } from '@vernal/core';
import { finishesWithin, hasMethod, messageOf } from '@vernal/core/internal';
import { AbandonedRunError } from '../api/abandoned-run-error.js';
import type { ApplicationRun } from '../api/application-run.js';
import type { ExceptionReporter, FailedRun } from '../api/exception-reporter.js';
import { ExitCodeEvent, ExitCodeExceptionMapper, ImplicitExitCodeMapper } from '../api/exit-code.js';
import type { BootstrapOptions } from '../api/options.js';
import type { Logging } from '../logging/logging.js';
import { markAsReported } from '../process/uncaught-errors.js';
import { loadRunListeners, type RunListenerInputs } from './load-extensions.js';

/** What handling a failure needs from a run. */
export interface FailureInputs extends ApplicationRun, Omit<RunListenerInputs, 'factoriesLoader'> {
  readonly options: Pick<BootstrapOptions, 'divertReport'>;
  readonly environment: Environment;
  readonly context: ApplicationContext | undefined;
  readonly logging: Logging;
  /** How long to wait for each listener and reporter, in milliseconds. */
  readonly flushTimeoutMs: number;
  exitCode: number;
}

/** Notifies the listeners, reports the failure and closes the context. An error in one of these steps is only logged. */
export async function handleFailure(
  run: FailureInputs,
  error: unknown,
  { notifyListeners }: { notifyListeners: boolean },
): Promise<void> {
  const isAbandoned = error instanceof AbandonedRunError;
  if (!isAbandoned) {
    await run.logging.ensureConfigured();
    run.exitCode = await chooseExitCode(run, error);
    if (notifyListeners) await notifyRunListeners(run, error);
    await report(run, error);
  }
  await run.context?.close();
  // If the report was diverted, nothing has been printed, so an uncaught error still has to be.
  if (isAbandoned || !run.options.divertReport) markAsReported(error, run.exitCode);
}

async function chooseExitCode(run: FailureInputs, error: unknown): Promise<number> {
  const running = run.context?.state === 'running' ? run.context : undefined;
  const code = await attempt(run, 'Finding the exit code', () =>
    toFailureCode((running && mappedExitCode(error, running, run.logger)) || ownExitCode(error)),
  );
  if (code && running) await attempt(run, 'A listener', () => running.publishEvent(new ExitCodeEvent(running, code)));
  return code || 1;
}

/** The first code other than 0 that an `ExitCodeExceptionMapper` bean gives. */
function mappedExitCode(error: unknown, context: ApplicationContext, logger: Logger): number {
  for (const mapper of context.getBeans(ExitCodeExceptionMapper)) {
    const code = mapper.getExitCode(error);
    if (!code) continue;
    if (isImplicitMapper(mapper, context)) {
      logger.warn(
        `${mapper.constructor.name} chose the exit code ${code} only because it has a method getExitCode() with a ` +
          'parameter, which is deprecated. Make the class extend ExitCodeExceptionMapper, or rename the method.',
      );
    }
    return code;
  }
  return 0;
}

function isImplicitMapper(mapper: object, { beanFactory }: ApplicationContext): boolean {
  return beanFactory.getBeanDefinitions(ImplicitExitCodeMapper).some(({ type }) => type === mapper.constructor);
}

/** The code of the first error with a `getExitCode()` method, among the error, its problems and its causes. */
function ownExitCode(error: unknown): number {
  const errors = new Set([error]);
  for (const each of errors) {
    if (hasMethod(each, 'getExitCode')) return Number(each.getExitCode());
    if (each instanceof ProblemsError) for (const problem of each.problems) errors.add(problem);
    errors.add((Object(each) as Error).cause);
  }
  return 0;
}

/** A process keeps only the low eight bits of its code, and a failure must never look like a success. */
function toFailureCode(code: number): number {
  return code === 0 || (Number.isInteger(code) && code % 256 !== 0) ? code : 1;
}

async function notifyRunListeners(run: FailureInputs, error: unknown): Promise<void> {
  // An invalid entry is ignored here, because it is the failure that is about to be reported.
  if (!run.runListeners) await attempt(run, 'Loading the run listeners', () => loadRunListeners(run, () => {}));
  for (const each of run.runListeners ?? []) await attempt(run, 'A listener', () => each.failed?.(run.context, error));
}

async function report(run: FailureInputs, error: unknown): Promise<void> {
  const { context, environment, logger } = run;
  const failed: FailedRun = { run, context, environment };
  const reporters = await run.factoriesLoader.load<ExceptionReporter>('ExceptionReporter', {
    args: [failed],
    methods: ['reportException'],
    onFailure: ({ message }) => logger.warn(message),
  });
  for (const reporter of reporters) {
    if (await attempt(run, reporter.constructor.name, () => reporter.reportException(error))) return;
  }
  logger.error(`${run.name} failed to start`, { error });
}

/** Runs a step with a time limit, so that one which throws or hangs does not prevent the report. */
async function attempt<T>(run: FailureInputs, name: string, action: () => T | Promise<T>): Promise<T | undefined> {
  try {
    const work = Promise.resolve(action());
    if (await finishesWithin(work, run.flushTimeoutMs)) return await work;
    run.logger.warn(`${name} did not finish within ${run.flushTimeoutMs} ms while a failure was being handled.`);
  } catch (problem) {
    run.logger.warn(`${name} failed while a failure was being handled: ${messageOf(problem)}`);
  }
  return undefined;
}

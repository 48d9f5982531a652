import type { ApplicationContext, Logger } from '@vernal/core';
import { sortByOrder } from '@vernal/core/internal';
import { ApplicationRun } from '../api/application-run.js';
import { ExitCodeEvent, ExitCodeGenerator } from '../api/exit-code.js';

/** What `exit()` needs from the run that created the context. */
interface ExitInputs extends ApplicationRun {
  readonly logging: { close(): Promise<void> };
  exitCode: number;
}

/**
 * Closes a context, and resolves to the first code other than 0 that one of these generators or a generator bean
 * gives. With none it is 1 if anything threw or timed out, else 0. It does not end the process.
 */
export async function exit(
  context: ApplicationContext,
  ...generators: (ExitCodeGenerator | (() => number))[]
): Promise<number> {
  const isRunning = context.state === 'running';
  const run = isRunning ? runOf(context) : undefined;
  const logger: Pick<Logger, 'error'> = run?.logger ?? console;
  let hasFailed = false;
  const fail = (error: unknown): void => {
    hasFailed = true;
    logger.error('Choosing the exit code failed', { error });
  };

  let code = 0;
  try {
    const given = generators.map((each) => (typeof each === 'function' ? { getExitCode: each } : each));
    for (const generator of sortByOrder([...given, ...(isRunning ? context.getBeans(ExitCodeGenerator) : [])])) {
      try {
        code ||= generator.getExitCode();
      } catch (error) {
        fail(error);
      }
    }
    code ||= Number(hasFailed);
    // If a signal ends the process before this function returns, the process still gets this code.
    if (run) run.exitCode ||= code;
    if (code !== 0 && isRunning) await context.publishEvent(new ExitCodeEvent(context, code));
  } catch (error) {
    fail(error);
  }
  await context.close();
  await run?.logging.close();
  return code || Number(hasFailed || context.shutdownProblems.length > 0);
}

/** The run that created this context, if boot created it. A parent's run does not count. */
function runOf(context: ApplicationContext): ExitInputs | undefined {
  return context.beanFactory.containsBeanDefinition(ApplicationRun)
    ? (context.getBean(ApplicationRun) as ExitInputs)
    : undefined;
}

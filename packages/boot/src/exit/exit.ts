import type { ApplicationContext, Logger } from '@vernal/core';
import { sortByOrder } from '@vernal/core/internal';
import { LoggingSystem } from '../logging/logging-system.js';
import { ApplicationRun } from '../run/application-run.js';
import { ExitCodeEvent, ExitCodeGenerator } from './exit-code.js';

/**
 * Closes a context, and resolves to the first code other than 0 that one of these generators or a generator bean
 * gives. With none it is 1 if anything threw or overran on the way, else 0. It does not end the process.
 */
export async function exit(
  context: ApplicationContext,
  ...generators: (ExitCodeGenerator | (() => number))[]
): Promise<number> {
  const isRunning = context.state === 'running';
  const isBooted = isRunning && context.containsBean(ApplicationRun);
  const logger: Pick<Logger, 'error'> = isBooted ? context.getBean(ApplicationRun).logger : console;
  const logging = isBooted ? context.getBean(LoggingSystem) : undefined;
  let hasFailed = false;
  const fail = (error: unknown): void => {
    hasFailed = true;
    logger.error('Choosing the exit code failed', Object(error) as object);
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
    if (code !== 0 && isRunning) await context.publishEvent(new ExitCodeEvent(context, code));
  } catch (error) {
    fail(error);
  }
  await context.close();
  await logging?.flush();
  return code || Number(hasFailed || context.shutdownProblems.length > 0);
}

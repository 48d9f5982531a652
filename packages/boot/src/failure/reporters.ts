import { messageOf } from '@vernal/core/internal';
import type { ExceptionReporter, FailedRun, FailureOutput } from '../api/exception-reporter.js';
import type { ApplicationRun } from '../api/application-run.js';
import { analyze } from './analyze.js';
import type { FailureAnalysisReporter, FailureReport } from '../api/failure-report.js';
import { render } from './render.js';

/** Has the analyzers explain an error, and hands the report to each `FailureAnalysisReporter`. */
export class AnalyzingExceptionReporter implements ExceptionReporter {
  constructor(private readonly failed: FailedRun) {}

  async reportException(error: unknown): Promise<boolean> {
    const { run, environment } = this.failed;
    const { name, cwd, env, factoriesLoader, debug, logger } = run;
    const report = await analyze(error, { application: name, cwd, env, environment, factoriesLoader, debug, logger });
    const reporters = await factoriesLoader.load<FailureAnalysisReporter>('FailureAnalysisReporter', {
      args: [this.failed],
      methods: ['report'],
      onFailure: ({ message }) => logger.warn(message),
    });
    // Side by side, so that one which waits on a network does not hold back the printed report.
    const deliveries = reporters.map(async (reporter) => {
      try {
        await reporter.report(report);
        return true;
      } catch (failure) {
        logger.warn(`${reporter.constructor.name} could not deliver the report: ${messageOf(failure)}`);
        return false;
      }
    });
    return (await Promise.all(deliveries)).includes(true);
  }
}

/** Prints the report on standard error, or as one line where the log is JSON. A log file gets it either way. */
export class ConsoleFailureReporter implements FailureAnalysisReporter {
  constructor(private readonly failed: FailedRun) {}

  report(report: FailureReport): void {
    (this.failed.run as ApplicationRun & FailureOutput).printFailureReport(report, render(report));
  }
}

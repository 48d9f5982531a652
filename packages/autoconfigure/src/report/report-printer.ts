import { type ApplicationContext, ApplicationFailedEvent, ContextRefreshedEvent, type Logger } from '@vernal/boot';
import { ConditionsReport } from './conditions-report.js';

/** Logs the conditions report once, at debug level, when the context has started or failed to. */
export class ReportPrinter {
  #hasPrinted = false;

  constructor(
    private readonly context: ApplicationContext,
    private readonly logger: Logger,
  ) {}

  onApplicationEvent(event: object): void {
    const { context, logger } = this;
    const hasFailed = event instanceof ApplicationFailedEvent;
    // A parent context also receives the events of its children.
    if (!(hasFailed || event instanceof ContextRefreshedEvent) || event.context !== context || this.#hasPrinted) return;
    if (logger.isEnabled('debug')) {
      this.#hasPrinted = true;
      // A logger keeps each message on one line.
      for (const line of ConditionsReport.of(context).toString().split(/\n+/)) logger.debug(line);
    } else if (hasFailed && context.beanFactory.conditionEvaluations.length > 0) {
      logger.info('To see the conditions report, run again with --debug.');
    }
  }
}

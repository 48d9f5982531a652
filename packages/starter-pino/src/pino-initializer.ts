import { type ApplicationContext, LogContext, LoggingSystem, LogLevels, token } from '@vernal/boot';
import type { Logger as Pino } from 'pino';
import { PinoLoggingSystem } from './pino-logging-system.js';
import { PinoProperties } from './pino-properties.js';

/** Pino's own root logger, for libraries that take one. */
export const PinoLogger = token<Pino>('PinoLogger');

/** Registers {@link PinoLogger} for injection, unless another logging system is used instead of pino. */
export class PinoInitializer {
  readonly isInfrastructure = true;

  initialize(context: ApplicationContext): void {
    const system = context.getBean(LoggingSystem);
    if (system instanceof PinoLoggingSystem) {
      system.connect(context.getBean(LogContext), context.getBean(LogLevels));
      context.beanFactory.registerInstance(PinoLogger, system.pino, { fallback: true });
    }
    // As a bean, the class is in the schema, and a mistyped key gets a warning.
    context.register(PinoProperties);
  }
}

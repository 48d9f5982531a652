import { type ApplicationContext, LoggingSystem, token } from '@vernal/boot';
import type { Logger as Pino } from 'pino';
import { PinoLoggingSystem } from './pino-logging-system.js';

/** Pino's own root logger, for libraries that take one. */
export const PinoLogger = token<Pino>('PinoLogger');

/** Offers {@link PinoLogger} for injection, unless another logging system has taken pino's place. */
export class PinoInitializer {
  initialize(context: ApplicationContext): void {
    const system = context.getBean(LoggingSystem);
    if (system instanceof PinoLoggingSystem)
      context.beanFactory.registerInstance(PinoLogger, system.pino, { fallback: true });
  }
}

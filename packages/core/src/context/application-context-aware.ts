import type { ApplicationContext } from './application-context.js';

/** A bean that receives its context. */
export interface ApplicationContextAware {
  /** Called after `setBeanName`. */
  setApplicationContext(context: ApplicationContext): void;
}

import { type ApplicationContext, type BeanFactory, HIGHEST_PRECEDENCE, ORDER } from '@vernal/core';
import { inOneLine } from '@vernal/core/internal';
import { boundClassesIn } from '../binding/bound-classes.js';
import { unknownKeysOf } from '../binding/unknown-keys.js';
import { ConsoleLoggingSystem } from '../logging/console-logging-system.js';
import { LoggingProperties } from '../logging/logging-properties.js';
import type { Run } from '../run/run.js';

/** Offers boot's own settings as beans, and warns of the keys below their prefixes that nothing reads. */
export class BootSettings {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 10;

  constructor(private readonly run: Run) {}

  initialize(context: ApplicationContext): void {
    for (const [type, { instance }] of this.run.properties.bound) {
      context.beanFactory.registerInstance(type, instance, { primary: true });
    }
    // A child reads the files of its parent, which has warned already.
    if (!context.parent) context.addBeanFactoryPostProcessor(this);
  }

  /** By now the application's classes are known, and one of them may read a key below the same prefix. */
  postProcessBeanFactory(beanFactory: BeanFactory): void {
    const { logger, logging, properties } = this.run;
    const neighbours = () => boundClassesIn(beanFactory.getBeanDefinitions());
    for (const [type, result] of properties.bound) {
      // Another logging system has keys of its own, so there only a near miss is taken for a mistake.
      const isShared = type === LoggingProperties && !(logging.system instanceof ConsoleLoggingSystem);
      for (const { messageParts, suggestion } of unknownKeysOf(result, neighbours)) {
        if (suggestion || !isShared) logger.warn(inOneLine(messageParts!));
      }
    }
  }
}

import { type ApplicationContext, type BeanFactory, HIGHEST_PRECEDENCE, ORDER } from '@vernal/core';
import { inOneLine } from '@vernal/core/internal';
import { boundClassesIn } from '../binding/bound-classes.js';
import { unknownKeysOf } from '../binding/unknown-keys.js';
import { ConsoleLoggingSystem } from '../logging/console-logging-system.js';
import { LoggingProperties } from '../logging/logging-properties.js';
import type { ApplicationRun } from '../api/application-run.js';
import type { BootProperties } from '../binding/boot-properties.js';
import type { Logging } from '../logging/logging.js';

interface Inputs extends Pick<ApplicationRun, 'logger'> {
  readonly properties: BootProperties;
  readonly logging: Pick<Logging, 'system'>;
}

/** Registers boot's own properties classes as beans, and warns of unknown keys below their prefixes. */
export class BootPropertiesRegistrar {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 10;
  readonly isInfrastructure = true;

  constructor(private readonly run: Inputs) {}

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
    const otherBoundClasses = () => boundClassesIn(beanFactory.getBeanDefinitions());
    for (const [type, result] of properties.bound) {
      // Another logging system has keys of its own, so then only a key that resembles a known one gets a warning.
      const isShared = type === LoggingProperties && !(logging.system instanceof ConsoleLoggingSystem);
      for (const { messageParts, suggestion } of unknownKeysOf(result, otherBoundClasses)) {
        if (suggestion || !isShared) logger.warn(inOneLine(messageParts!));
      }
    }
  }
}

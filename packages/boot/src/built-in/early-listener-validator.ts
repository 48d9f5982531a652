import {
  type ApplicationContext,
  type BeanDefinition,
  type BeanFactory,
  type Class,
  InvalidDefinitionError,
  ProblemsError,
} from '@vernal/core';
import { referTo, mergedMetadataOf } from '@vernal/core/internal';
import {
  ApplicationContextInitializedEvent,
  ApplicationEnvironmentPreparedEvent,
  ApplicationPreparedEvent,
  ApplicationStartingEvent,
} from '../api/events/application-events.js';

const EARLY_EVENTS: readonly Class[] = [
  ApplicationStartingEvent,
  ApplicationEnvironmentPreparedEvent,
  ApplicationContextInitializedEvent,
  ApplicationPreparedEvent,
];

/** Fails the start if a bean listens for an event that is published before any bean exists. */
export class EarlyListenerValidator {
  readonly isInfrastructure = true;

  initialize(context: ApplicationContext): void {
    context.addBeanFactoryPostProcessor(this);
  }

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    const problems: Error[] = [];
    for (const definition of beanFactory.getBeanDefinitions()) {
      if (typeof definition.type !== 'function') continue;
      const event = earlyEventOf(definition.type);
      if (event) problems.push(earlyListenerError(definition, event));
    }
    if (problems.length > 0) throw new ProblemsError(problems);
  }
}

function earlyEventOf(type: Class): Class | undefined {
  const { events, listenerMethods } = mergedMetadataOf(type);
  if (!events && listenerMethods.length === 0) return undefined;
  return [events, ...listenerMethods.map((method) => method.events)]
    .flat()
    .find((each) => EARLY_EVENTS.includes(each!));
}

function earlyListenerError(definition: BeanDefinition, { name }: Class): Error {
  return new InvalidDefinitionError(
    referTo(definition),
    `is a bean and listens for ${name}, which comes before any bean exists. ` +
      'Move that to a @Listener class that has no dependencies and is not a component.',
  );
}

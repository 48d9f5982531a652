import {
  type ApplicationContext,
  type BeanDefinition,
  type BeanFactory,
  type Class,
  InvalidDefinitionError,
  ProblemsError,
} from '@vernal/core';
import { hasMethod, referTo, mergedMetadataOf } from '@vernal/core/internal';
import {
  ApplicationContextInitializedEvent,
  ApplicationEnvironmentPreparedEvent,
  ApplicationPreparedEvent,
  ApplicationStartingEvent,
} from '../api/events/application-events.js';
import { ExitCodeExceptionMapper, ExitCodeGenerator } from '../api/exit-code.js';

const BEFORE_BEANS: readonly Class[] = [
  ApplicationStartingEvent,
  ApplicationEnvironmentPreparedEvent,
  ApplicationContextInitializedEvent,
  ApplicationPreparedEvent,
];

/** Recognises the beans that choose exit codes, and refuses those that wait for an event which no bean can hear. */
export class BeanConventions {
  initialize(context: ApplicationContext): void {
    context.addBeanFactoryPostProcessor(this);
  }

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    const problems: Error[] = [];
    for (const definition of beanFactory.getBeanDefinitions()) {
      if (typeof definition.type !== 'function') continue;
      recogniseExitCodeBean(definition, definition.type);
      const event = earlyEventOf(definition.type);
      if (event) problems.push(tooEarly(definition, event));
    }
    if (problems.length > 0) throw new ProblemsError(problems);
  }
}

/** The two share a method's name, so its parameter tells them apart where the class does not say which it is. */
function recogniseExitCodeBean(definition: BeanDefinition, type: Class): void {
  const prototype: unknown = type.prototype;
  const hasItsMethod = hasMethod(prototype, 'getExitCode');
  // It is asked without waiting, which only an eager bean is sure to allow.
  if (hasItsMethod || type === ExitCodeGenerator || type === ExitCodeExceptionMapper) definition.lazy ??= false;
  if (!hasItsMethod) return;
  const role = prototype.getExitCode.length === 0 ? ExitCodeGenerator : ExitCodeExceptionMapper;
  const says = (each: Class): boolean => prototype instanceof each || definition.provides.includes(each);
  if (!says(ExitCodeGenerator) && !says(ExitCodeExceptionMapper)) definition.provides = [...definition.provides, role];
}

function earlyEventOf(type: Class): Class | undefined {
  const { events, listenerMethods } = mergedMetadataOf(type);
  if (!events && listenerMethods.length === 0) return undefined;
  return [events, ...listenerMethods.map((method) => method.events)]
    .flat()
    .find((each) => BEFORE_BEANS.includes(each!));
}

function tooEarly(definition: BeanDefinition, { name }: Class): Error {
  return new InvalidDefinitionError(
    referTo(definition),
    `is a bean and listens for ${name}, which comes before any bean exists. ` +
      'Move that to a @Listener class that has no dependencies and is not a component.',
  );
}

import type { ApplicationContext, BeanDefinition, BeanFactory, Class } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import { ExitCodeExceptionMapper, ExitCodeGenerator, ImplicitExitCodeMapper } from '../api/exit-code.js';

/** Makes the beans that have a `getExitCode` method available as exit code generators or mappers. */
export class ExitCodeBeanRegistrar {
  readonly isInfrastructure = true;

  initialize(context: ApplicationContext): void {
    context.addBeanFactoryPostProcessor(this);
  }

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    for (const definition of beanFactory.getBeanDefinitions()) {
      if (typeof definition.type === 'function') register(definition, definition.type);
    }
  }
}

function register(definition: BeanDefinition, type: Class): void {
  const prototype: unknown = type.prototype;
  const hasGetExitCode = hasMethod(prototype, 'getExitCode');
  // These beans are looked up synchronously, which is certain to work only for an eager bean.
  if (hasGetExitCode || type === ExitCodeGenerator || type === ExitCodeExceptionMapper) definition.lazy ??= false;
  if (!hasGetExitCode) return;
  // Both roles use the same method name, so its number of parameters decides. For a mapper this is deprecated.
  const implied =
    prototype.getExitCode.length === 0 ? [ExitCodeGenerator] : [ExitCodeExceptionMapper, ImplicitExitCodeMapper];
  const declares = (role: Class): boolean => prototype instanceof role || definition.provides.includes(role);
  if (declares(ExitCodeGenerator) || declares(ExitCodeExceptionMapper)) return;
  definition.provides = [...definition.provides, ...implied];
}

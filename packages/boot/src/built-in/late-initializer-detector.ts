import { type ApplicationContext, type BeanFactory, type Class, ProblemsError, UsageError } from '@vernal/core';
import { builtClassOf, declarationOf } from '@vernal/core/internal';
import { isInitializer } from '../api/decorators/initializer.js';
import type { ExtensionRegistry } from '../run/extension-registry.js';
import type { ApplicationContextInitializer } from '../api/decorators/initializer.js';
import type { Sources } from '../run/sources.js';
import { scanNested } from '../run/scanning.js';

interface Inputs {
  readonly sources: Pick<Sources, 'nonBeans' | 'searched'>;
  readonly initializers: ExtensionRegistry<ApplicationContextInitializer>;
}

/**
 * Checks the initializers and listeners that `refresh()` finds. One that the run already uses does not also become a
 * bean. An initializer that was not found before is an error, because it is too late to call it.
 */
export class LateInitializerDetector {
  readonly isInfrastructure = true;

  constructor(private readonly run: Inputs) {}

  initialize(context: ApplicationContext): void {
    context.addBeanFactoryPostProcessor(this);
  }

  async postProcessBeanFactory(beanFactory: BeanFactory): Promise<void> {
    const { sources, initializers } = this.run;
    const reached = new Set<Class>();
    for (const definition of beanFactory.getBeanDefinitions()) {
      const type = builtClassOf(definition);
      if (!type) continue;
      if (sources.nonBeans.has(type)) beanFactory.removeBeanDefinition(definition);
      else if (!sources.searched.has(type)) {
        for (const each of [type, ...(declarationOf(type)?.scan ? await scanNested(type) : [])]) reached.add(each);
      }
    }
    const missed = [...reached].filter((type) => isInitializer(type) && initializers.isMissing(type));
    if (missed.length > 0) throw new ProblemsError(missed.map(lateInitializerError));
  }
}

function lateInitializerError({ name }: Class): UsageError {
  return new UsageError(
    `The initializer ${name} was found only during refresh(), which is too late to call it. Scan for it or import it ` +
      'from a configuration that has no condition, or list it in the initializers option or a factories manifest.',
  );
}

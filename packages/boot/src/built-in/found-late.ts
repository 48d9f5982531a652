import { type ApplicationContext, type BeanFactory, type Class, ProblemsError, UsageError } from '@vernal/core';
import { builtClassOf, declarationOf } from '@vernal/core/internal';
import { isInitializer } from '../api/decorators/initializer.js';
import type { Run } from '../run/run.js';
import { scanNested } from '../run/scanning.js';

/**
 * Deals with the initializers and listeners that `refresh()` comes across. One that the run has already does not become
 * a bean as well, and an initializer that has missed its turn is an error.
 */
export class FoundLate {
  constructor(private readonly run: Run) {}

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
    const missed = [...reached].filter((type) => isInitializer(type) && initializers.lacks(type));
    if (missed.length > 0) throw new ProblemsError(missed.map(tooLate));
  }
}

function tooLate({ name }: Class): UsageError {
  return new UsageError(
    `The initializer ${name} was found only during refresh(), which is too late to call it. Scan for it or import it ` +
      'from a configuration that has no condition, or list it in the initializers option or a factories manifest.',
  );
}

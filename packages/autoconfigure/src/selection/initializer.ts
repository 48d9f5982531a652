import { type ApplicationContext, FactoriesLoader, ORDER, ResourceLoader } from '@vernal/boot';
import { PackageFinder } from '../conditions/package-finder.js';
import { WebApplicationType } from '../stack/web-application-type.js';
import { autoConfigurationSelector } from './selector.js';

/** Joins auto-configuration to an application that boot starts. */
export class AutoConfigurationInitializer {
  /** Last, so that it sees the settings and instances that other initializers add. */
  readonly [ORDER] = Infinity;

  async initialize(context: ApplicationContext): Promise<void> {
    const { beanFactory, environment } = context;
    const type = await WebApplicationType.deduce(environment, context.getBean(FactoriesLoader));
    beanFactory.registerInstance(WebApplicationType, type);
    if (!beanFactory.containsBeanDefinition(PackageFinder)) {
      beanFactory.registerInstance(PackageFinder, new PackageFinder(context.getBean(ResourceLoader).packageRoot));
    }
    beanFactory.register(autoConfigurationSelector);
  }
}

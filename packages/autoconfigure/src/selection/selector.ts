import { ApplicationContext, type Class, type ImportContext, type ImportSelector, ORDER } from '@vernal/boot';
import { ConditionsReport } from '../report/conditions-report.js';
import { AutoConfigurationSelection } from './selection.js';

/** Imports the auto-configurations after all other classes. It is stateless: each context has its own selection. */
class AutoConfigurationSelector implements ImportSelector {
  readonly deferred = true;
  /** After the application's own deferred selectors, so that what they import counts as the application's. */
  readonly [ORDER] = Infinity;

  selectImports(imports: ImportContext): Promise<Class[]> {
    const context = imports.getInstance(ApplicationContext)!;
    const { beanFactory } = context;
    if (!beanFactory.containsBeanDefinition(ConditionsReport)) {
      beanFactory.registerFactory(ConditionsReport, () => ConditionsReport.of(context), { lazy: true });
    }
    return AutoConfigurationSelection.of(context).select(imports);
  }
}

/** The selector that imports all auto-configurations. */
export const autoConfigurationSelector: ImportSelector = new AutoConfigurationSelector();

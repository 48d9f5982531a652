import { ApplicationContext, type Class, type ImportContext, type ImportSelector, ORDER } from '@vernal/boot';
import { ConditionsReport } from '../report/conditions-report.js';
import { Selection } from './selection.js';

/** Imports the auto-configurations once all else is known. It holds no state: each context has a {@link Selection}. */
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
    return Selection.of(context).select(imports);
  }
}

/** The one selector that admits every auto-configuration. */
export const autoConfigurationSelector: ImportSelector = new AutoConfigurationSelector();

import { type ApplicationContext, type ApplicationRun, ORDER } from '@vernal/boot';
import { PackageFinder } from '../conditions/package-finder.js';
import { ReportPrinter } from '../report/report-printer.js';
import { webServerDisabledReason } from '../stack/family.js';
import { WebApplicationType } from '../stack/web-application-type.js';
import { autoConfigurationSelector } from './selector.js';

/** Sets up auto-configuration in an application that boot starts. */
export class AutoConfigurationInitializer {
  /** Last, so that it sees the settings and instances that other initializers add. */
  readonly [ORDER] = Infinity;
  readonly isInfrastructure = true;

  constructor(private readonly run: ApplicationRun) {}

  async initialize(context: ApplicationContext): Promise<void> {
    const { beanFactory, environment } = context;
    const { run } = this;
    const type = await WebApplicationType.deduce(
      environment,
      run.factoriesLoader,
      webServerDisabledReason(context, run),
    );
    beanFactory.registerInstance(WebApplicationType, type);
    if (!beanFactory.containsBeanDefinition(PackageFinder)) {
      beanFactory.registerInstance(PackageFinder, new PackageFinder(run.packageRoot));
    }
    beanFactory.register(autoConfigurationSelector);
    context.addApplicationListener(new ReportPrinter(context, run.getLogger('vernal.autoconfigure')));
  }
}

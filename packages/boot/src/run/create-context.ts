import { ApplicationContext } from '@vernal/core';
import { ApplicationArguments } from '../config/application-arguments.js';
import { FactoriesLoader } from '../factories/factories-loader.js';
import { LoggingSystem } from '../logging/logging-system.js';
import { ResourceLoader } from '../resources/resource-loader.js';
import { ApplicationRun } from './application-run.js';
import type { MainSettings } from './main-settings.js';
import type { Run } from './run.js';

/** A context that holds what boot offers for injection, and nothing of the application yet. */
export function createContext(run: Run, settings: MainSettings): ApplicationContext {
  const { recorder, options } = run;
  const { startupTimeout } = settings;
  const context = new ApplicationContext({
    parent: options.parent,
    environment: run.environment,
    lazyInitialization: settings.lazyInitialization,
    allowCircularReferences: settings.allowCircularReferences,
    allowBeanDefinitionOverriding: settings.allowBeanDefinitionOverriding,
    shutdownTimeout: settings.shutdownTimeout,
    startupTimeout: startupTimeout || undefined,
    slowStartInterval: settings.slowStartInterval,
    getLogger: (name) => run.getLogger(name),
    startup: settings.startupReport ? recorder : options.startup,
  });
  const { beanFactory } = context;
  // Each is primary, so that in a child application it wins over the parent's.
  const own = { primary: true };
  beanFactory.registerInstance(ApplicationRun, run, own);
  beanFactory.registerInstance(ApplicationArguments, run.args, own);
  beanFactory.registerInstance(ResourceLoader, run.resourceLoader, own);
  beanFactory.registerInstance(FactoriesLoader, run.factoriesLoader, own);
  beanFactory.registerInstance(LoggingSystem, run.logging.system, own);
  return context;
}

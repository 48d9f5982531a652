import { ApplicationContext } from '@vernal/core';
import type { LateContextOptions } from '@vernal/core/internal';
import { ApplicationArguments } from '../config/application-arguments.js';
import { FactoriesLoader } from '../factories/factories-loader.js';
import { LoggingSystem } from '../api/logging-system.js';
import { ResourceLoader } from '../factories/resource-loader.js';
import { ApplicationRun } from '../api/application-run.js';
import { LifecycleProperties, MainProperties } from '../api/main-properties.js';
import type { Run } from './run.js';

/** A context that holds what boot offers for injection, and nothing of the application yet. */
export function createContext(run: Run): ApplicationContext {
  const { recorder, options, properties } = run;
  const main = properties.get(MainProperties);
  const contextOptions: LateContextOptions = {
    parent: options.parent,
    environment: run.environment,
    lazyInitialization: main.lazyInitialization,
    allowBeanDefinitionOverriding: main.allowBeanDefinitionOverriding,
    shutdownTimeout: properties.get(LifecycleProperties).timeoutPerShutdownPhase,
    startupTimeout: main.startupTimeout > 0 ? main.startupTimeout : Infinity,
    slowStartInterval: main.slowStartInterval > 0 ? main.slowStartInterval : Infinity,
    timeSpent: () => recorder.elapsed,
    getLogger: (name) => run.getLogger(name),
    warnings: run.warnings,
    startup: main.startupReport ? recorder : options.startup,
  };
  const context = new ApplicationContext(contextOptions);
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

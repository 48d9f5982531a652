import { ApplicationContext, type Environment } from '@vernal/core';
import { EnvironmentUsage, type LateContextOptions, recordUsage } from '@vernal/core/internal';
import { ApplicationArguments } from '../config/application-arguments.js';
import { checkSettings } from '../config/checks/check-settings.js';
import { FactoriesLoader } from '../factories/factories-loader.js';
import { LogContext } from '../api/log-context.js';
import { LogLevels } from '../api/log-levels.js';
import { StartupTimeline } from '../api/startup-timeline.js';
import { LoggingSystem } from '../api/logging-system.js';
import { ResourceLoader } from '../factories/resource-loader.js';
import { ApplicationRun } from '../api/application-run.js';
import { LifecycleProperties, MainProperties } from '../api/main-properties.js';
import type { BootProperties } from '../binding/boot-properties.js';
import type { BootstrapOptions } from '../api/options.js';
import type { Logging } from '../logging/logging.js';
import type { StartupRecorder } from './startup-recorder.js';

/** What creating the context needs from a run. */
export interface ContextInputs extends ApplicationRun {
  readonly options: Pick<BootstrapOptions, 'parent' | 'startup'>;
  readonly environment: Environment;
  readonly properties: BootProperties;
  readonly logging: Logging;
  readonly recorder: StartupRecorder;
}

const logContexts = new WeakMap<ApplicationContext, LogContext>();

/** The log context for a new run. A child shares its parent's, because its beans call the parent's beans. */
export function logContextFor(parent: ApplicationContext | undefined): LogContext {
  return (parent && logContexts.get(parent)) ?? new LogContext();
}

/** Creates a context with the instances that boot provides for injection, and none of the application's classes. */
export function createContext(run: ContextInputs): ApplicationContext {
  const { recorder, options, properties } = run;
  const main = properties.get(MainProperties);
  const lifecycle = properties.get(LifecycleProperties);
  const usage = new EnvironmentUsage();
  recordUsage(run.environment, usage);
  const contextOptions: LateContextOptions = {
    parent: options.parent,
    environment: run.environment,
    lazyInitialization: main.lazyInitialization,
    allowBeanDefinitionOverriding: main.allowBeanDefinitionOverriding,
    shutdownTimeout: lifecycle.timeoutPerShutdownPhase,
    gracePeriod: lifecycle.gracePeriod,
    startupTimeout: main.startupTimeout > 0 ? main.startupTimeout : Infinity,
    slowStartInterval: main.slowStartInterval > 0 ? main.slowStartInterval : Infinity,
    timeSpent: () => recorder.elapsed,
    getLogger: (name) => run.getLogger(name),
    warnings: run.warnings,
    afterPlanning: () => checkSettings(context, usage, run.packageRoot),
    startup: main.startupReport || main.recordStartup ? recorder : options.startup,
  };
  const context: ApplicationContext = new ApplicationContext(contextOptions);
  logContexts.set(context, run.logging.context);
  const { beanFactory } = context;
  // Each is primary, so that in a child application it is chosen over the parent's.
  const primary = { primary: true };
  beanFactory.registerInstance(ApplicationRun, run, primary);
  beanFactory.registerInstance(ApplicationArguments, run.args, primary);
  beanFactory.registerInstance(ResourceLoader, run.resourceLoader, primary);
  beanFactory.registerInstance(FactoriesLoader, run.factoriesLoader, primary);
  beanFactory.registerInstance(LoggingSystem, run.logging.system, primary);
  beanFactory.registerInstance(LogContext, run.logging.context, primary);
  beanFactory.registerInstance(LogLevels, run.logging.levels, primary);
  beanFactory.registerInstance(StartupTimeline, recorder, primary);
  return context;
}

import type { ApplicationStartup } from '../support/diagnostics/application-startup.js';
import { ConsoleLogger } from '../support/diagnostics/console-logger.js';
import type { Logger } from '../support/diagnostics/logger.js';
import { createStartupWarnings, type StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import type { Environment } from '../environment/environment.js';
import type { ApplicationContext } from './application-context.js';
import type { ContextSettings } from './context-settings.js';

/** The options of an {@link ApplicationContext}. Times are in milliseconds. */
export interface ContextOptions {
  /** A context whose beans and settings this one sees. It receives this one's events. Refresh it first. */
  parent?: ApplicationContext;
  /** The default is an empty one. */
  environment?: Environment;
  /** Allows cycles between singletons that pass through a field. The default is `vernal.main.allow-circular-references`. */
  allowCircularReferences?: boolean;
  /** Lets the last definition that claims a name replace the earlier ones. */
  allowBeanDefinitionOverriding?: boolean;
  /** Makes every bean lazy unless it says `lazy: false`. */
  lazyInitialization?: boolean;
  /** Limits each phase of stopping, the wait for tracked work, and each destroy hook. The default is 30 seconds. */
  shutdownTimeout?: number;
  /** How long closing waits for runners, `runInScope` and events that are being delivered. The default is 5 seconds. */
  gracePeriod?: number;
  /** Fails a start that takes longer. The default is no limit. */
  startupTimeout?: number;
  /** How often a start logs what it is still waiting for. The default is 10 seconds. */
  slowStartInterval?: number;
  /** Gives the logger of a name: for beans that inject `Logger`, and for the context itself. The default is the console. */
  getLogger?: (name: string) => Logger;
  /** Records the steps of the start. */
  startup?: ApplicationStartup;
}

/** The options of a context whose start began before its `refresh()`, as one under boot does. */
export interface LateContextOptions extends ContextOptions {
  /** Returns how much of `startupTimeout` has passed. */
  timeSpent?: () => number;
  /** The list that already holds the warnings from before the context existed. */
  warnings?: StartupWarnings;
  /** Called once every bean has been planned, even if that found problems. */
  afterPlanning?: () => void;
}

/** Fills in the defaults. */
export function toSettings(options: LateContextOptions): ContextSettings {
  const getLogger = options.getLogger ?? ((name: string) => new ConsoleLogger(name));
  const logger = getLogger('vernal.context');
  return {
    allowCircularReferences: options.allowCircularReferences,
    allowBeanDefinitionOverriding: options.allowBeanDefinitionOverriding ?? false,
    lazyInitialization: options.lazyInitialization ?? false,
    shutdownTimeout: options.shutdownTimeout ?? 30_000,
    gracePeriod: options.gracePeriod ?? 5000,
    startupTimeout: options.startupTimeout ?? Infinity,
    afterPlanning: options.afterPlanning,
    timeSpent: options.timeSpent,
    slowStartInterval: options.slowStartInterval ?? 10_000,
    startup: options.startup,
    getLogger,
    logger,
    warnings: options.warnings ?? createStartupWarnings(logger),
  };
}

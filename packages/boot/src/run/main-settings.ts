import {
  Duration,
  type Environment,
  listOf,
  oneOf,
  ProblemsError,
  type PropertyType,
  type PropertyValue,
} from '@vernal/core';

/** What `vernal.main.*` and its kin say about a run. Times are in milliseconds. */
export type MainSettings = ReturnType<typeof readAll>;

type Read = <P extends PropertyType>(key: string, type: P) => PropertyValue<P> | undefined;

/** Reads the settings, and throws every problem with them at once. */
export function readMainSettings(environment: Environment): MainSettings {
  const problems: Error[] = [];
  const settings = readAll((key, type) => {
    try {
      return environment.getProperty(key, type);
    } catch (problem) {
      return void problems.push(problem as Error);
    }
  });
  if (problems.length > 0) throw new ProblemsError(problems);
  return settings;
}

function readAll(read: Read) {
  return {
    bannerMode: read('vernal.main.banner-mode', oneOf('console', 'log', 'off', 'false')),
    logStartupInfo: read('vernal.main.log-startup-info', Boolean) ?? true,
    lazyInitialization: read('vernal.main.lazy-initialization', Boolean),
    allowCircularReferences: read('vernal.main.allow-circular-references', Boolean),
    allowBeanDefinitionOverriding: read('vernal.main.allow-bean-definition-overriding', Boolean),
    registerShutdownHook: read('vernal.main.register-shutdown-hook', Boolean) ?? true,
    keepAlive: read('vernal.main.keep-alive', Boolean) ?? false,
    sources: read('vernal.main.sources', listOf(String)) ?? [],
    startupTimeout: read('vernal.main.startup-timeout', Duration),
    slowStartInterval: read('vernal.main.slow-start-interval', Duration),
    startupReport: read('vernal.main.startup-report', Boolean) ?? false,
    shutdownTimeout: read('vernal.lifecycle.timeout-per-shutdown-phase', Duration),
  };
}

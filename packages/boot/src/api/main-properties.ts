import { Duration, listOf, oneOf } from '@vernal/core';
import { ConfigurationProperties } from '../binding/configuration-properties.js';
import { Property } from '../binding/property.js';
import { CloudPlatform } from '../config/files/cloud-platform.js';

/** The `vernal.main.*` settings. They are bound before there is a context, and can be injected. */
@ConfigurationProperties('vernal.main')
export class MainProperties {
  /** A YAML tool that rewrites `off` gives `false`, so that is accepted too. */
  @Property(oneOf('console', 'log', 'off', 'false'), {
    description: 'Where the banner goes. Unless set, it is the console, or off where the console gets JSON.',
  })
  bannerMode?: 'console' | 'log' | 'off' | 'false';

  @Property(Boolean, { description: 'Whether to log the starting, profiles and started lines.' })
  logStartupInfo = true;

  @Property(Boolean, { description: 'Whether each bean waits until it is needed, unless it says lazy: false.' })
  lazyInitialization = false;

  @Property(Boolean, { description: 'Whether singletons may form a cycle that passes through a field.' })
  allowCircularReferences = false;

  @Property(Boolean, { description: 'Whether the last bean that claims a name replaces the earlier ones.' })
  allowBeanDefinitionOverriding = false;

  @Property(Boolean, { description: 'Whether the context closes on a signal, an uncaught error or an empty event loop.' })
  registerShutdownHook = true;

  @Property(Boolean, { description: 'Whether an empty event loop closes the context. Unless set, it does, except on AWS Lambda.' })
  closeWhenIdle?: boolean;

  @Property(Boolean, { description: 'Whether the process stays up with nothing to do, until the context closes.' })
  keepAlive = false;

  @Property(listOf(String), { description: 'More classes to register, as ./path#Export or package#Export, and folders to scan, as ./path/.' })
  sources: string[] = [];

  @Property(String, { description: 'The web stack to run on, or none. Unless set, it is the one that is installed.' })
  webApplicationType?: string;

  @Property(CloudPlatform, { description: 'The platform that it runs on. Unless set, it is detected from the variables.' })
  cloudPlatform?: string;

  @Property(Duration, { description: 'Fails a start that has not reached its runners by then. 0 is no limit.' })
  startupTimeout = 0;

  @Property(Duration, { description: 'How often a slow start logs what it is waiting for. 0 is never.' })
  slowStartInterval = 10_000;

  @Property(Boolean, { description: 'Whether to log the phases, the slowest beans and the critical path.' })
  startupReport = false;

  @Property(Boolean, { description: 'Whether StartupTimeline also gets the steps of refresh() and of each bean.' })
  recordStartup = false;
}

/** The `vernal.lifecycle.*` settings, which limit how long a stop takes. They can be injected. */
@ConfigurationProperties('vernal.lifecycle')
export class LifecycleProperties {
  @Property(Duration, { description: 'How long each phase of stopping, and each destroy hook, may take.' })
  timeoutPerShutdownPhase = 30_000;

  @Property(Duration, { description: 'How long a stop waits for runners, runInScope, events and signal handlers.' })
  gracePeriod = 5000;

  @Property(Duration, { description: 'Ends the process this long after it was told to stop, finished or not. 0 is no limit.' })
  shutdownTimeout = 0;
}

import { Duration, listOf, oneOf } from '@vernal/core';
import { ConfigurationProperties } from '../binding/configuration-properties.js';
import { Property } from '../binding/property.js';
import { CloudPlatform } from '../config/files/cloud-platform.js';

/** What `vernal.main.*` says about a run. It is bound before there is a context, and can be injected. */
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

  @Property(Boolean, { description: 'Whether the context closes on a signal, and when nothing is left to do.' })
  registerShutdownHook = true;

  @Property(Boolean, { description: 'Whether the process stays up with nothing to do, until the context closes.' })
  keepAlive = false;

  @Property(listOf(String), { description: 'More classes to register, each as ./path#Export or package#Export.' })
  sources: string[] = [];

  @Property(String, { description: 'The web stack to run on, or none. Unless set, it is the one that is installed.' })
  webApplicationType?: string;

  @Property(CloudPlatform, { description: 'The platform that it runs on. Unless set, the variables tell.' })
  cloudPlatform?: string;

  @Property(Duration, { description: 'Fails a start that has not reached its runners by then. 0 is no limit.' })
  startupTimeout = 0;

  @Property(Duration, { description: 'How often a slow start logs what it is waiting for. 0 is never.' })
  slowStartInterval = 10_000;

  @Property(Boolean, { description: 'Whether to log the phases, the slowest beans and the critical path.' })
  startupReport = false;
}

/** What `vernal.lifecycle.*` says about stopping. It can be injected. */
@ConfigurationProperties('vernal.lifecycle')
export class LifecycleProperties {
  @Property(Duration, { description: 'How long each phase of stopping, and each destroy hook, may take.' })
  timeoutPerShutdownPhase = 30_000;
}

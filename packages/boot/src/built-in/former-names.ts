// The names that boot's manifest listed in version 0.1.0. A stored copy of a manifest must still resolve.
import type { ApplicationContext } from '@vernal/core';
import { EarlyListenerValidator } from './early-listener-validator.js';
import { ExitCodeBeanRegistrar } from './exit-code-bean-registrar.js';

export { BootPropertiesRegistrar as BootSettings } from './boot-properties-registrar.js';
export { ContextIdInitializer as ContextId, ParentContextValidator as CloseWithParent } from './context-hierarchy.js';
export {
  DelegatingApplicationListener as ListedListeners,
  DelegatingInitializer as ListedInitializers,
} from './delegating-extensions.js';
export { DiscoveryLogger as DiscoveryLog } from './discovery-logger.js';
export {
  EnvironmentPostProcessorListener as EnvironmentPostProcessing,
  LoggingListener as LoggingSetUp,
} from './environment-listeners.js';
export { EventPublishingRunListener as EventPublisher } from './event-publishing-run-listener.js';
export { LateInitializerDetector as FoundLate } from './late-initializer-detector.js';
export { PidFileWriter as PidFile } from './pid-file-writer.js';
export { ServerPortListener as ServerPort } from './server-port-listener.js';
export { StartupReportLogger as StartupReport } from './startup-report-logger.js';

/** Does the work of the two initializers that it was split into. */
export class BeanConventions {
  readonly isInfrastructure = true;

  initialize(context: ApplicationContext): void {
    new ExitCodeBeanRegistrar().initialize(context);
    new EarlyListenerValidator().initialize(context);
  }
}

// Boot's own extensions. Each is exported here and listed in `package.json` as `./dist/internal.js#Name`.
export { JsonLoader } from '../config/formats/json.js';
export { PropertiesLoader } from '../config/formats/properties.js';
export { YamlLoader } from '../config/formats/yaml.js';
export { ConsoleLoggingSystem } from '../logging/console-logging-system.js';
export { BootPropertiesRegistrar } from './boot-properties-registrar.js';
export { ContextIdInitializer, ParentContextValidator } from './context-hierarchy.js';
export { DelegatingApplicationListener, DelegatingInitializer } from './delegating-extensions.js';
export { DiscoveryLogger } from './discovery-logger.js';
export { EarlyListenerValidator } from './early-listener-validator.js';
export { EnvironmentPostProcessorListener, LoggingListener } from './environment-listeners.js';
export { EventPublishingRunListener } from './event-publishing-run-listener.js';
export { ExitCodeBeanRegistrar } from './exit-code-bean-registrar.js';
export { LateInitializerDetector } from './late-initializer-detector.js';
export { PidFileWriter } from './pid-file-writer.js';
export * from './post-processors.js';
export { ServerPortListener } from './server-port-listener.js';
export { StartupReportLogger } from './startup-report-logger.js';
export * from './former-names.js';

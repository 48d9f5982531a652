// Boot's own parts. Each is exported here and listed in `package.json` as `./dist/internal.js#Name`.
export { JsonLoader } from '../config/formats/json.js';
export { PropertiesLoader } from '../config/formats/properties.js';
export { YamlLoader } from '../config/formats/yaml.js';
export * from './post-processors.js';
export { ConsoleLoggingSystem } from '../logging/console-logging-system.js';
export { BeanConventions } from './bean-conventions.js';
export { BootSettings } from './boot-settings.js';
export { DiscoveryLog } from './discovery-log.js';
export { EnvironmentPostProcessing, LoggingSetUp } from './environment-listeners.js';
export { EventPublisher } from './event-publisher.js';
export { CloseWithParent, ContextId } from './family.js';
export { FoundLate } from './found-late.js';
export { ListedInitializers, ListedListeners } from './listed.js';
export { PidFile } from './pid-file.js';
export { ServerPort } from './server-port.js';
export { StartupReport } from './startup-report.js';

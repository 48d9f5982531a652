export * from '@vernal/core';

export { Binder, type BindOptions } from './binding/binder.js';
export { boundClassesOf, type BoundClass } from './binding/bound-classes.js';
export { ConfigurationProperties, EnableConfigurationProperties } from './binding/configuration-properties.js';
export { describeProperties } from './binding/describe.js';
export type {
  PropertiesDescription,
  PropertyDescription,
  RuleDescription,
  TypeDescription,
} from './binding/description.js';
export { UnknownPropertyError } from './binding/errors.js';
export { Property, type PropertyAnnotation, type FieldDecorator, type PropertyOptions } from './binding/property.js';
export { ApplicationArguments } from './config/application-arguments.js';
export { ConfigLocationError, ConfigNotFoundError, ConfigSyntaxError } from './config/errors.js';
export type {
  ConfigDocument,
  ConfigEntry,
  ConfigFile,
  PropertySourceLoader,
} from './config/formats/property-source-loader.js';

export type { EnvironmentPostProcessor } from './config/environment-post-processor.js';
export { DuplicateVernalError, FactoryEntryError, ManifestError } from './factories/errors.js';
export { FactoriesLoader, type LoadedFactory, type LoadFactoriesOptions } from './factories/factories-loader.js';
export type { FactoriesManifest, FactoryClass, FactoryEntry, FactoryLocation } from './factories/manifest.js';
export { ResourceLoader, type Resource } from './resources/resource-loader.js';

// Starting an application
export { VernalApplicationBuilder } from './application/builder.js';
export { AbandonedRunError, addApplicationHook, type ApplicationHook } from './application/hooks.js';
export type {
  ApplicationIndex,
  BootstrapOptions,
  InitializerLike,
  ListenerLike,
  ApplicationSource,
} from './application/options.js';
export { bootstrap, VernalApplication } from './application/vernal-application.js';
export type { Banner } from './banner/banner.js';
export { Application, type ApplicationOptions } from './decorators/application.js';
export { type ApplicationContextInitializer, Initializer } from './decorators/initializer.js';
export { ApplicationRunner, Runner } from './decorators/runner.js';
export { ApplicationRun } from './run/application-run.js';
export {
  type BootstrapContext,
  BootstrapContextClosedEvent,
  type BootstrapRegistryInitializer,
} from './run/bootstrap-context.js';
export type { ExceptionReporter, FailedRun } from './run/exception-reporter.js';
export { LifecycleProperties, MainProperties } from './run/main-properties.js';
export type { ApplicationRunListener } from './run/run-listener.js';

// Events
export {
  ApplicationContextInitializedEvent,
  ApplicationEnvironmentPreparedEvent,
  ApplicationFailedEvent,
  ApplicationPreparedEvent,
  ApplicationReadyEvent,
  ApplicationStartedEvent,
  ApplicationStartingEvent,
  VernalApplicationEvent,
} from './events/application-events.js';
export { AvailabilityChangeEvent, LivenessState, ReadinessState } from './events/availability.js';
export { WebServer, WebServerInitializedEvent } from './events/web-server.js';

// Exit and logging
export { exit } from './exit/exit.js';
export { ExitCodeEvent, ExitCodeExceptionMapper, ExitCodeGenerator } from './exit/exit-code.js';
export { describeDetails, type LoggedError } from './logging/details.js';
export { LoggingProperties } from './logging/logging-properties.js';
export { type LogFormat, type LoggingSettings, LoggingSystem, type LogRecord } from './logging/logging-system.js';

// Failure reports
export type { FailureAnalysis, FailureAnalyzer, FailureContext } from './failure/failure-analyzer.js';
export type {
  AnalyzeFailureOptions,
  FailureAnalysisReporter,
  FailureProblem,
  FailureReport,
} from './failure/failure-report.js';
export { analyzeFailure, originalPosition, renderFailureReport } from './failure/on-demand.js';

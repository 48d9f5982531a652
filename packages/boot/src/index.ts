export * from '@vernal/core';

export { Binder, type BindOptions } from './binding/binder.js';
export { boundClassesOf, type BoundClass } from './binding/bound-classes.js';
export { type BoundValue, describeBoundValues } from './binding/bound-values.js';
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
export type { StandardSchema } from './binding/schema/standard-schema.js';
export { ApplicationArguments } from './config/application-arguments.js';
export type { ConfigData, ConfigDataLocationResolver, ConfigDataRequest } from './config/config-data.js';
export { ConfigLocationError, ConfigNotFoundError, ConfigSyntaxError } from './config/errors.js';
export type {
  ConfigDocument,
  ConfigEntry,
  ConfigFile,
  PropertySourceLoader,
} from './config/formats/property-source-loader.js';

export type { EnvironmentPostProcessor } from './api/environment-post-processor.js';
export { DuplicateVernalError, FactoryEntryError, ManifestError } from './factories/errors.js';
export { FactoriesLoader, type LoadedFactory, type LoadFactoriesOptions } from './factories/factories-loader.js';
export type { FactoriesManifest, FactoryClass, FactoryEntry, FactoryLocation } from './factories/manifest.js';
export { ResourceLoader, type Resource } from './factories/resource-loader.js';

// Starting an application
export { VernalApplicationBuilder } from './application/builder.js';
export { AbandonedRunError } from './api/abandoned-run-error.js';
export { addApplicationHook, type ApplicationHook } from './api/hooks.js';
export type {
  ApplicationIndex,
  Banner,
  BootstrapOptions,
  InitializerLike,
  ListenerLike,
  ApplicationSource,
} from './api/options.js';
export { bootstrap, VernalApplication } from './application/vernal-application.js';
export { Application, type ApplicationOptions } from './api/decorators/application.js';
export { type ApplicationContextInitializer, Initializer } from './api/decorators/initializer.js';
export { ApplicationRunner, Runner } from './api/decorators/runner.js';
export { ApplicationRun } from './api/application-run.js';
export {
  type BootstrapContext,
  BootstrapContextClosedEvent,
  type BootstrapRegistryInitializer,
} from './api/bootstrap-context.js';
export type { ExceptionReporter, FailedRun } from './api/exception-reporter.js';
export { LifecycleProperties, MainProperties } from './api/main-properties.js';
export type { ApplicationRunListener } from './api/run-listener.js';
export { type RecordedStep, StartupTimeline } from './api/startup-timeline.js';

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
} from './api/events/application-events.js';
export { AvailabilityChangeEvent, LivenessState, ReadinessState } from './api/events/availability.js';
export { WebServer, WebServerInitializedEvent } from './api/events/web-server.js';

// Exit and logging
export { exit } from './application/exit.js';
export { ExitCodeEvent, ExitCodeExceptionMapper, ExitCodeGenerator } from './api/exit-code.js';
export { describeDetails, type LoggedError } from './logging/details.js';
export { LogContext, type LogFields } from './api/log-context.js';
export { type LoggerLevel, LogLevels } from './api/log-levels.js';
export { LoggingProperties } from './logging/logging-properties.js';
export { type LogFormat, type LoggingSettings, LoggingSystem, type LogRecord } from './api/logging-system.js';

// Failure reports
export type { FailureAnalysis, FailureAnalyzer, FailureContext } from './api/failure-analyzer.js';
export type {
  AnalyzeFailureOptions,
  FailureAnalysisReporter,
  FailureProblem,
  FailureReport,
} from './api/failure-report.js';
export { analyzeFailure, originalPosition, renderFailureReport } from './failure/analyze-failure.js';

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
export { Property, type PropertyAnnotation, type PropertyDecorator, type PropertyOptions } from './binding/property.js';
export { ApplicationArguments } from './config/application-arguments.js';
export { ConfigLocationError, ConfigNotFoundError, ConfigSyntaxError } from './config/errors.js';
export type {
  ConfigDocument,
  ConfigEntry,
  ConfigFile,
  PropertySourceLoader,
} from './config/formats/property-source-loader.js';

export type { EnvironmentPostProcessor } from './environment/environment-post-processor.js';
export { DuplicateVernalError, FactoryEntryError, ManifestError } from './factories/errors.js';
export { FactoriesLoader, type LoadedFactory, type LoadFactoriesOptions } from './factories/factories-loader.js';
export type { FactoriesManifest, FactoryClass, FactoryEntry, FactoryLocation } from './factories/manifest.js';
export { ResourceLoader, type Resource } from './resources/resource-loader.js';
export type { ApplicationRun } from './run/application-run.js';

// Failure reports
export type { FailureAnalysis, FailureAnalyzer, FailureContext } from './failure/failure-analyzer.js';
export type {
  AnalyzeFailureOptions,
  FailureAnalysisReporter,
  FailureProblem,
  FailureReport,
} from './failure/failure-report.js';
export { analyzeFailure, originalPosition, renderFailureReport } from './failure/on-demand.js';

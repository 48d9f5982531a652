export * from '@vernal/core';
export { ApplicationArguments } from './config/application-arguments.js';

export type { EnvironmentPostProcessor } from './environment/environment-post-processor.js';
export { DuplicateVernalError, FactoryEntryError, ManifestError } from './factories/errors.js';
export { FactoriesLoader, type LoadedFactory, type LoadFactoriesOptions } from './factories/factories-loader.js';
export type { FactoriesManifest, FactoryClass, FactoryEntry, FactoryLocation } from './factories/manifest.js';
export { ResourceLoader, type Resource } from './resources/resource-loader.js';
export type { ApplicationRun } from './run/application-run.js';

// Failure reports
export type { FailureAnalysis, FailureAnalyzer, FailureContext } from './failure/failure-analyzer.js';
export type { FailureAnalysisReporter, FailureProblem, FailureReport } from './failure/failure-report.js';

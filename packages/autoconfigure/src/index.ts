// Declaring and choosing auto-configurations
export { AutoConfiguration, EnableAutoConfiguration } from './selection/decorators.js';
export type { AutoConfigurationOptions, EnableAutoConfigurationOptions } from './selection/decorators.js';
export { AutoConfigurationCycleError, InvalidExclusionError } from './selection/errors.js';
export type { AutoConfigurationReference } from './selection/metadata.js';

// Conditions
export { allOf, anyOf, not } from './conditions/combinators.js';
export { ConditionalOnBean, ConditionalOnMissingBean, ConditionalOnSingleCandidate } from './conditions/on-bean.js';
export type { BeanConditionDecorator, BeanConditionOptions } from './conditions/on-bean.js';
export { ConditionalOnMissingPackage, ConditionalOnPackage } from './conditions/on-package.js';
export { ConditionalOnProperty, type PropertyConditionOptions } from './conditions/on-property.js';
export { ConditionalOnResource } from './conditions/on-resource.js';
export { ConditionalOnNotWebApplication, ConditionalOnWebApplication } from './conditions/on-web-application.js';
export { PackageFinder } from './conditions/package-finder.js';
export { ConditionsReport } from './report/conditions-report.js';
export type { ConditionsReportEntry, ConditionsReportExclusion } from './report/conditions-report.js';

// The web application type
export { WebApplicationType } from './stack/web-application-type.js';
export type { WebStack } from './stack/web-stack.js';
export { WebStackChoiceError } from './stack/web-stack-choice-error.js';

// Availability and health
export { ApplicationAvailability } from './availability/application-availability.js';
export { AvailabilityAutoConfiguration } from './availability/availability-auto-configuration.js';
export { HealthAutoConfiguration } from './health/health-auto-configuration.js';
export { HealthChecker } from './health/health-checker.js';
export type { CompositeHealth, HealthCheckerOptions, HealthGroup } from './health/health-checker.js';
export { type Health, HealthIndicator, type HealthStatus } from './health/health-indicator.js';
export { ConditionalOnEnabledHealthIndicator } from './health/on-enabled-health-indicator.js';
export { HealthProperties } from './health/health-properties.js';

// Observations
export { ObservationAutoConfiguration } from './observation/observation-auto-configuration.js';
export { ObservationHandler } from './observation/observation-handler.js';
export type {
  Attributes,
  Labels,
  Meter,
  ObservationData,
  ObservationScope,
  OperationType,
} from './observation/observation-handler.js';
export type { Observation, ObservationOptions } from './observation/observation.js';
export { type Counter, Observations } from './observation/observations.js';
export { Observed, type ObservedOptions } from './observation/observed.js';
export type { Operation } from './observation/operation.js';
export { type ScheduledTaskDescription, ScheduledTaskProvider } from './observation/scheduled-task-provider.js';

// Messages
export { MessageFormatError, NoSuchMessageError } from './messages/errors.js';
export { MessageSourceAutoConfiguration } from './messages/message-source-auto-configuration.js';
export { MessageSourceProperties } from './messages/message-source-properties.js';
export { type MessageArguments, MessageSource } from './messages/message-source.js';

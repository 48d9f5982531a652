import 'reflect-metadata';

export { ProblemsError, UsageError, VernalError } from './errors/vernal-error.js';
export { Logger, type LogLevel } from './diagnostics/logger.js';

export { Environment } from './environment/environment.js';
export {
  ConfigLimitError,
  InvalidProfileError,
  InvalidPropertyError,
  MissingPropertyError,
  PlaceholderCycleError,
} from './environment/errors.js';
export type { PropertyExplanation } from './environment/explanation.js';
export { listOf, mapOf } from './environment/property-type.js';
export type { ListType, MapType, PropertyType, PropertyValue } from './environment/property-type.js';
export { Origin } from './environment/sources/origin.js';
export { MapPropertySource, type PropertySource } from './environment/sources/property-source.js';
export type { PropertySources } from './environment/sources/property-sources.js';
export { oneOf, type Converter } from './environment/types/converters.js';
export { DataSize } from './environment/types/data-size.js';
export { Duration } from './environment/types/duration.js';

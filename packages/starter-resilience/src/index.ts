export { CircuitBreaker, type CircuitBreakerOptions } from './circuit-breaker/circuit-breaker.js';
export { ConcurrencyLimit, type ConcurrencyLimitOptions } from './concurrency-limit/concurrency-limit.js';
export { CircuitOpenError, ConcurrencyLimitError } from './errors.js';
export type { ErrorFilterOptions } from './policies/error-filter.js';
export { ResilienceAutoConfiguration } from './resilience-auto-configuration.js';
export { ResilienceProperties } from './resilience-properties.js';
export { Retryable, type RetryableOptions } from './retry/retryable.js';

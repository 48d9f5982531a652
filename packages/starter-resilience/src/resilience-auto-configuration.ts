import { AutoConfiguration } from '@vernal/autoconfigure';
import { EnableConfigurationProperties } from '@vernal/boot';
import { CircuitBreakerInterceptor } from './circuit-breaker/circuit-breaker.js';
import { ConcurrencyLimitInterceptor } from './concurrency-limit/concurrency-limit.js';
import { ResilienceProperties } from './resilience-properties.js';
import { RetryInterceptor } from './retry/retryable.js';

/** Supplies the interceptors of this starter's decorators. Each is created only if a bean uses its decorator. */
@AutoConfiguration({ lazy: true, imports: [RetryInterceptor, CircuitBreakerInterceptor, ConcurrencyLimitInterceptor] })
@EnableConfigurationProperties(ResilienceProperties)
export class ResilienceAutoConfiguration {}

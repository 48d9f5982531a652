import { Observations } from '@vernal/autoconfigure';
import {
  annotation,
  type AnnotationCheckContext,
  type AnnotationUse,
  ApplicationContext,
  Interceptor,
  Logger,
  type MethodCall,
  optional,
  Order,
} from '@vernal/boot';
import { checkErrorFilter, type ErrorFilterOptions, FILTER_NAMES } from '../policies/error-filter.js';
import { methodProblem } from '../policies/methods.js';
import { readOptions } from '../policies/options.js';
import { PolicyRegistry } from '../policies/policy-registry.js';
import { BREAKER_TYPES, ResilienceProperties } from '../resilience-properties.js';
import { BreakerPolicy } from './breaker-policy.js';

/**
 * The options of `@CircuitBreaker`. Text may hold `${placeholders}`. The defaults are the settings under
 * `vernal.resilience.circuit-breaker`. An error that the filter does not choose counts as a success.
 */
export interface CircuitBreakerOptions extends ErrorFilterOptions {
  /** The percentage of failed calls that opens the breaker: 50 by default. */
  readonly failureRateThreshold?: number | string;
  /** How many of the latest calls are counted: 20 by default. */
  readonly slidingWindowSize?: number | string;
  /** How many calls must be counted before it can open: 10 by default, or all that the window holds. */
  readonly minimumNumberOfCalls?: number | string;
  /** How long it refuses calls before it tries one, as a duration or milliseconds: 30 seconds by default. */
  readonly waitDurationInOpenState?: number | string;
}

/** Refuses the calls of a method with `CircuitOpenError` for a while, once too many of them have failed. */
export const CircuitBreaker = annotation<CircuitBreakerOptions>('CircuitBreaker', { intercepted: true, check });

function check(use: AnnotationUse<CircuitBreakerOptions>, { environment }: AnnotationCheckContext): string | undefined {
  const given = readOptions(use.options, BREAKER_TYPES, environment, FILTER_NAMES);
  const { minimumNumberOfCalls = 0, slidingWindowSize = Infinity } = given;
  checkErrorFilter(use.options);
  if (minimumNumberOfCalls > slidingWindowSize) {
    return `Its minimumNumberOfCalls (${minimumNumberOfCalls}) is more than its slidingWindowSize (${slidingWindowSize}).`;
  }
  return methodProblem(use);
}

/** Runs the methods that carry `@CircuitBreaker`. */
@Interceptor(CircuitBreaker, {
  inject: [ResilienceProperties, ApplicationContext, Logger, optional(Observations)],
  lazy: true,
})
@Order(4000)
export class CircuitBreakerInterceptor {
  readonly #policies: PolicyRegistry<CircuitBreakerOptions>;

  constructor(
    { circuitBreaker: defaults }: ResilienceProperties,
    { warnings, environment }: ApplicationContext,
    logger: Logger,
    observations = Observations.NONE,
  ) {
    this.#policies = new PolicyRegistry(warnings, (name, options) => {
      const given = readOptions(options, BREAKER_TYPES, environment, FILTER_NAMES);
      // The default window grows to hold the minimum that the decorator asks for.
      const slidingWindowSize = Math.max(defaults.slidingWindowSize, given.minimumNumberOfCalls ?? 0);
      return new BreakerPolicy(name, { ...defaults, slidingWindowSize, ...given }, options, logger, observations);
    });
  }

  intercept(call: MethodCall<CircuitBreakerOptions>): unknown {
    return this.#policies.execute(call);
  }

  [Symbol.dispose](): void {
    this.#policies.close();
  }
}

import { AsyncLocalStorage } from 'node:async_hooks';
import { Observations } from '@vernal/autoconfigure';
import { TransactionManager } from '@vernal/autoconfigure/data';
import {
  all,
  annotation,
  type AnnotationCheckContext,
  type AnnotationUse,
  ApplicationContext,
  Interceptor,
  Logger,
  type MethodCall,
  optional,
  Order,
  provider,
} from '@vernal/boot';
import { checkErrorFilter, type ErrorFilterOptions, FILTER_NAMES } from '../policies/error-filter.js';
import { methodProblem } from '../policies/methods.js';
import { readOptions } from '../policies/options.js';
import { PolicyRegistry } from '../policies/policy-registry.js';
import { ResilienceProperties, RETRY_TYPES } from '../resilience-properties.js';
import { type RetryInputs, RetryPolicy } from './retry-policy.js';

/**
 * The options of `@Retryable`. A time is a duration such as `'2s'`, or milliseconds. Text may hold `${placeholders}`.
 * The defaults are the settings under `vernal.resilience.retry`.
 */
export interface RetryableOptions extends ErrorFilterOptions {
  /** How many attempts may follow the first: 3 by default. `Infinity` is no limit. */
  readonly maxRetries?: number | string;
  /** The wait before the first retry: 1 second by default. A sync method needs 0. */
  readonly delay?: number | string;
  /** What each wait is multiplied by to give the next: 1 by default. */
  readonly multiplier?: number | string;
  /** The longest wait. */
  readonly maxDelay?: number | string;
  /** The most that is added to or taken from a wait at random. It grows with the multiplier. */
  readonly jitter?: number | string;
}

/** Calls a method again when it throws. After the last attempt the caller gets that attempt's own error. */
export const Retryable = annotation<RetryableOptions>('Retryable', { intercepted: true, check });

function check(use: AnnotationUse<RetryableOptions>, { environment }: AnnotationCheckContext): string | undefined {
  const { delay, jitter, maxDelay } = readOptions(use.options, RETRY_TYPES, environment, FILTER_NAMES);
  checkErrorFilter(use.options);
  if (delay !== undefined && maxDelay !== undefined && maxDelay < delay) {
    return `Its maxDelay (${maxDelay} ms) is shorter than its delay (${delay} ms).`;
  }
  const advice = 'so it cannot wait between attempts. Make it async, or give { delay: 0 } and no jitter.';
  return methodProblem(use, delay === 0 && !jitter ? undefined : advice);
}

/** Runs the methods that carry `@Retryable`. It looks up the databases late, because connecting to one may need a retry. */
@Interceptor(Retryable, {
  inject: [ResilienceProperties, ApplicationContext, Logger, provider(all(TransactionManager)), optional(Observations)],
  lazy: true,
})
@Order(3000)
export class RetryInterceptor {
  readonly #policies: PolicyRegistry<RetryableOptions>;
  readonly #attempts: RetryInputs['attempts'] = new AsyncLocalStorage();

  constructor(
    { retry: defaults }: ResilienceProperties,
    context: ApplicationContext,
    logger: Logger,
    transactionManagers: () => TransactionManager[],
    observations = Observations.NONE,
  ) {
    const inputs = { context, logger, transactionManagers, observations, attempts: this.#attempts };
    this.#policies = new PolicyRegistry(context.warnings, (name, options) => {
      const given = readOptions(options, RETRY_TYPES, context.environment, FILTER_NAMES);
      const settings = { ...defaults, ...given };
      // A default must not shorten or lengthen a delay that the decorator asks for.
      if (given.delay === 0) settings.jitter = given.jitter ?? 0;
      if (given.delay && given.maxDelay === undefined) settings.maxDelay &&= Math.max(settings.maxDelay, given.delay);
      return new RetryPolicy(name, settings, options, inputs);
    });
  }

  intercept(call: MethodCall<RetryableOptions>): unknown {
    return this.#policies.execute(call);
  }

  [Symbol.dispose](): void {
    this.#attempts.disable();
  }
}

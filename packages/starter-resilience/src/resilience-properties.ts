import { ConfigurationProperties, type Converter, integer, Property, Timeout } from '@vernal/boot';

/** A whole number with no upper bound. `-1` and `Infinity` mean no limit. */
export function countFrom(min: number): Converter<number> {
  const whole = integer({ min });
  return {
    name: 'integer',
    expected: `${whole.expected}, or -1 for no limit`,
    convert: (text) => (/^(-1|Infinity)$/.test(text.trim()) ? Infinity : whole.convert(text)),
  };
}

const Multiplier: Converter<number> = {
  name: 'number',
  expected: 'a number of at least 1',
  convert: (text) => (Number(text) >= 1 && Number(text) < Infinity ? Number(text) : undefined),
};

/** The types of the options of `@Retryable` that are also settings. */
export const RETRY_TYPES = {
  maxRetries: countFrom(0),
  delay: Timeout,
  multiplier: Multiplier,
  maxDelay: Timeout,
  jitter: Timeout,
};

/** The types of the options of `@CircuitBreaker` that are also settings. */
export const BREAKER_TYPES = {
  failureRateThreshold: integer({ min: 1, max: 100 }),
  slidingWindowSize: integer({ min: 1, max: 100_000 }),
  minimumNumberOfCalls: integer({ min: 1, max: 100_000 }),
  waitDurationInOpenState: Timeout,
};

/** The types of the options of `@ConcurrencyLimit` that are also settings. */
export const LIMIT_TYPES = { maxWaiting: countFrom(0), timeout: Timeout };

/** The settings under `vernal.resilience.retry`. */
export class RetryProperties {
  @Property(RETRY_TYPES.maxRetries, { description: 'How many attempts may follow the first. -1 is no limit.' })
  maxRetries = 3;

  @Property(RETRY_TYPES.delay, { description: 'The wait before the first retry.' })
  delay = 1000;

  @Property(RETRY_TYPES.multiplier, { description: 'What each wait is multiplied by to give the next.' })
  multiplier = 1;

  @Property(RETRY_TYPES.maxDelay, { description: 'The longest wait.' })
  maxDelay?: number;

  @Property(RETRY_TYPES.jitter, { description: 'The most that is added to or taken from a wait at random.' })
  jitter = 0;
}

/** The settings under `vernal.resilience.circuit-breaker`. */
export class CircuitBreakerProperties {
  @Property(BREAKER_TYPES.failureRateThreshold, { description: 'The percentage of failed calls that opens a breaker.' })
  failureRateThreshold = 50;

  @Property(BREAKER_TYPES.slidingWindowSize, { description: 'How many of the latest calls are counted.' })
  slidingWindowSize = 20;

  @Property(BREAKER_TYPES.minimumNumberOfCalls, { description: 'How many calls must be counted before it can open.' })
  minimumNumberOfCalls = 10;

  @Property(BREAKER_TYPES.waitDurationInOpenState, { description: 'How long it refuses calls before it tries one.' })
  waitDurationInOpenState = 30_000;
}

/** The settings under `vernal.resilience.concurrency-limit`. */
export class ConcurrencyLimitProperties {
  @Property(LIMIT_TYPES.maxWaiting, { description: 'How many calls may wait. Left unset, there is no limit.' })
  maxWaiting?: number;

  @Property(LIMIT_TYPES.timeout, { description: 'How long a call may wait. 0 is no limit.' })
  timeout = 0;
}

/** The defaults for the options that a decorator leaves out. */
@ConfigurationProperties('vernal.resilience')
export class ResilienceProperties {
  @Property(RetryProperties) retry = new RetryProperties();
  @Property(CircuitBreakerProperties) circuitBreaker = new CircuitBreakerProperties();
  @Property(ConcurrencyLimitProperties) concurrencyLimit = new ConcurrencyLimitProperties();
}

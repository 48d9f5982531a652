import { AsyncLocalStorage } from 'node:async_hooks';
import { Observations } from '@vernal/autoconfigure';
import {
  annotation,
  type AnnotationCheckContext,
  type AnnotationUse,
  ApplicationContext,
  Interceptor,
  type MethodCall,
  optional,
  Order,
} from '@vernal/boot';
import { methodProblem } from '../policies/methods.js';
import { readOptions } from '../policies/options.js';
import { PolicyRegistry } from '../policies/policy-registry.js';
import { countFrom, LIMIT_TYPES, ResilienceProperties } from '../resilience-properties.js';
import { LimitPolicy } from './limit-policy.js';
import type { Holder } from './semaphore.js';

/**
 * The options of `@ConcurrencyLimit`. Text may hold `${placeholders}`. The defaults are the settings under
 * `vernal.resilience.concurrency-limit`.
 */
export interface ConcurrencyLimitOptions {
  /** How many calls may wait: any number by default. With 0, a call over the limit is refused at once. */
  readonly maxWaiting?: number | string;
  /** How long a call may wait, as a duration or milliseconds. The default, 0, is no limit. */
  readonly timeout?: number | string;
}

type UseOptions = ConcurrencyLimitOptions & { readonly limit: number | string };

const TYPES = { limit: countFrom(1), ...LIMIT_TYPES };

/** Lets at most `limit` calls of an async method run at once. The others wait for their turn. -1 is no limit. */
export const ConcurrencyLimit = annotation<
  ConcurrencyLimitOptions & { readonly limit: number | string },
  [limit: number | string, options?: ConcurrencyLimitOptions]
>('ConcurrencyLimit', {
  intercepted: true,
  // Spreading a text would give options named after its characters, and spreading a number none.
  toOptions: (limit, options = {}) => ({ ...(typeof options === 'object' ? options : { [options]: true }), limit }),
  check,
});

function check(use: AnnotationUse<UseOptions>, { environment }: AnnotationCheckContext): string | undefined {
  if (!['number', 'string'].includes(typeof use.options.limit)) return 'It needs a limit, as in @ConcurrencyLimit(5).';
  readOptions(use.options, TYPES, environment);
  return methodProblem(use, 'so its calls never overlap and cannot wait. Make it async, or remove the limit.');
}

/** Runs the methods that carry `@ConcurrencyLimit`. */
@Interceptor(ConcurrencyLimit, {
  inject: [ResilienceProperties, ApplicationContext, optional(Observations)],
  lazy: true,
})
@Order(5000)
export class ConcurrencyLimitInterceptor {
  readonly #policies: PolicyRegistry<UseOptions>;
  readonly #callers = new AsyncLocalStorage<readonly Holder[]>();

  constructor(
    { concurrencyLimit: defaults }: ResilienceProperties,
    context: ApplicationContext,
    observations = Observations.NONE,
  ) {
    this.#policies = new PolicyRegistry(context.warnings, (name, options) => {
      const { limit, ...given } = readOptions(options, TYPES, context.environment);
      const settings = { ...defaults, ...given, limit: limit! };
      return new LimitPolicy(name, settings, { context, observations, callers: this.#callers });
    });
  }

  intercept(call: MethodCall<UseOptions>): unknown {
    return this.#policies.execute(call);
  }

  [Symbol.dispose](): void {
    this.#policies.close();
    this.#callers.disable();
  }
}

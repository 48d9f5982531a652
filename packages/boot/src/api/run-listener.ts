import type { ApplicationContext, Environment } from '@vernal/core';
import type { BootstrapContext } from './bootstrap-context.js';

/**
 * Is called at each step of a run. List it under `ApplicationRunListener`; it is built with the application and its
 * arguments. A promise is awaited. The listener that publishes the application events has the order 0.
 */
export interface ApplicationRunListener {
  /** The run has begun. */
  starting?(bootstrapContext: BootstrapContext): unknown;
  /** The environment exists. */
  environmentPrepared?(bootstrapContext: BootstrapContext, environment: Environment): unknown;
  /** The initializers have run. */
  contextPrepared?(context: ApplicationContext): unknown;
  /** The sources are registered, and the context is not refreshed yet. */
  contextLoaded?(context: ApplicationContext): unknown;
  /** The context is running. `timeTaken` is in milliseconds. */
  started?(context: ApplicationContext, timeTaken: number): unknown;
  /** The runners have finished. */
  ready?(context: ApplicationContext, timeTaken: number): unknown;
  /** The start failed. What this throws is only logged. */
  failed?(context: ApplicationContext | undefined, error: unknown): unknown;
}

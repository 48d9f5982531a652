import type { Environment } from '@vernal/core';
import type { ApplicationRun } from './application-run.js';

/** Changes the environment before the context exists. List it under `EnvironmentPostProcessor`; `@Order` sorts it. */
export interface EnvironmentPostProcessor {
  /** Adds, moves or removes property sources. A promise is awaited. */
  postProcessEnvironment(environment: Environment, run: ApplicationRun): unknown;
}

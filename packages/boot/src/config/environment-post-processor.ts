import type { Environment } from '@vernal/core';
import type { ApplicationRun } from '../run/application-run.js';

/** Changes the environment before the context exists. List it under `EnvironmentPostProcessor`; `@Order` sorts it. */
export interface EnvironmentPostProcessor {
  postProcessEnvironment(environment: Environment, run: ApplicationRun): void | Promise<void>;
}

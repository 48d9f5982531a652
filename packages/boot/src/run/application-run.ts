import type { Logger } from '@vernal/core';
import type { ApplicationArguments } from '../config/application-arguments.js';
import type { FactoriesLoader } from '../factories/factories-loader.js';
import type { ResourceLoader } from '../resources/resource-loader.js';

/** What one run of an application knows before it has a context. */
export interface ApplicationRun {
  /** The working directory, as an absolute path. */
  readonly cwd: string;
  /** The folder of the application's `package.json`, or the working directory when there is none. */
  readonly packageRoot: string;
  /** The variables of this run. Read these, never `process.env`. */
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly envPrefix: string | undefined;
  readonly args: ApplicationArguments;
  /** The profiles that the `profiles` option adds to the configured ones. */
  readonly profiles: readonly string[];
  readonly resourceLoader: ResourceLoader;
  readonly factoriesLoader: FactoriesLoader;
  /** Boot's logger. Its lines are held until logging is configured. */
  readonly logger: Logger;
}

import type { Class, Logger, ScannedFile, StartupWarnings } from '@vernal/core';
import type { ApplicationArguments } from '../config/application-arguments.js';
import type { FactoriesLoader } from '../factories/factories-loader.js';
import type { ResourceLoader } from '../factories/resource-loader.js';

/** The state of one run of an application, apart from its context. It can be injected, and factories are built with it. */
export abstract class ApplicationRun {
  /** The main class's name, as reports and log lines give it. */
  abstract readonly name: string;
  /** The first source with `@Application`, else the first that is a class. */
  abstract readonly mainClass: Class | undefined;
  /** The working directory, as an absolute path. */
  abstract readonly cwd: string;
  /** The folder of the application's `package.json`, or the working directory when there is none. */
  abstract readonly packageRoot: string;
  /** The variables of this run. Read these, never `process.env`. */
  abstract readonly env: Readonly<Record<string, string | undefined>>;
  /** What the name of a variable must start with to be read as a setting. */
  abstract readonly envPrefix: string | undefined;
  /** The command line, parsed. */
  abstract readonly args: ApplicationArguments;
  /** The profiles that the `profiles` option adds to the configured ones. */
  abstract readonly profiles: readonly string[];
  /** Whether `--debug` or `debug: true` was given. */
  abstract readonly debug: boolean;
  /** The files that `@Application` scanned. */
  abstract readonly scannedFiles: readonly ScannedFile[];
  /** Turns `file:` and `classpath:` locations into files. */
  abstract readonly resourceLoader: ResourceLoader;
  /** Loads what the manifests of the application and its starters list. */
  abstract readonly factoriesLoader: FactoriesLoader;
  /** Boot's logger. */
  abstract readonly logger: Logger;
  /** The probable mistakes found during the start. The context's `warnings` is the same list. */
  abstract readonly warnings: StartupWarnings;
  /** The logger of a name. Lines are buffered until logging is configured. */
  abstract getLogger(name: string): Logger;
}

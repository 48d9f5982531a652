import type {
  ApplicationContext,
  ApplicationListener,
  ApplicationStartup,
  Environment,
  Importable,
  ScanModules,
} from '@vernal/core';
import type { ApplicationContextInitializer } from './decorators/initializer.js';
import type { FactoriesManifest } from '../factories/manifest.js';
import type { FailureReport } from './failure-report.js';
import type { LogRecord } from './logging-system.js';

/** A banner's text, which may hold placeholders, or a function that makes it. */
export type Banner = string | ((environment: Environment) => string);

/** What an application is made of: a class, or a function that registers beans. */
export type ApplicationSource = Importable | ((context: ApplicationContext) => unknown);

/** An initializer, its class, or just its `initialize` function. */
export type InitializerLike =
  | ApplicationContextInitializer
  | (new () => ApplicationContextInitializer)
  | ApplicationContextInitializer['initialize'];

/** A listener, its class, or a function that receives every event. */
export type ListenerLike =
  ApplicationListener<never> | (new () => ApplicationListener<never>) | ((event: object) => unknown);

/** What `vernal index` writes for a bundler: all that scanning and discovery would have found on disk. */
export interface ApplicationIndex {
  /** The version of this format. */
  readonly vernalIndex: 1;
  /** The scanned modules, in order. */
  readonly modules: readonly unknown[];
  /** The discovered manifests, each with its `modules`. */
  readonly manifests: readonly FactoriesManifest[];
}

/** The options of `bootstrap()` and `VernalApplication`. */
export interface BootstrapOptions {
  /** The command line. The default is `process.argv.slice(2)`. */
  args?: readonly string[];
  /** The variables. The default is `process.env`. */
  env?: Readonly<Record<string, string | undefined>>;
  /** The working directory, where config files are looked for. */
  cwd?: string;
  /** Settings that every other source overrides. */
  defaultProperties?: object;
  /** Profiles to switch on besides the configured ones. */
  profiles?: string | readonly string[];
  /** Reads only the variables that start with this prefix, such as `SHOP` for `SHOP_SERVER_PORT`. */
  envPrefix?: string;
  /** An environment to fill, in place of a new one. Its own sources rank just below the arguments. */
  environment?: Environment;
  /** `false` keeps `--name=value` arguments out of the environment. */
  addCommandLineProperties?: boolean;
  /** What to print where there is no `banner.txt`. `false` makes `off` the default banner mode. */
  banner?: Banner | boolean;
  /** Initializers besides those that are discovered. */
  initializers?: readonly InitializerLike[];
  /** Listeners besides those that are discovered. They receive every event of the run. */
  listeners?: readonly ListenerLike[];
  /** Replaces scanning: loaded modules, the result of `import.meta.glob`, or what `vernal index` wrote. */
  modules?: ScanModules | ApplicationIndex;
  /** A running context whose beans and settings this application sees. The application closes when it does. */
  parent?: ApplicationContext;
  /** Receives every log line, of any level, instead of the logging system. No log file is opened. */
  divertLog?: (record: LogRecord) => void;
  /** Receives the report of a failed start, which is then neither printed nor logged. */
  divertReport?: (report: FailureReport) => void;
  /** Is notified when each phase and each bean starts and ends. */
  startup?: ApplicationStartup;
}

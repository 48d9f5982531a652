import { dirname, resolve } from 'node:path';
import {
  type ApplicationContext,
  type ApplicationListener,
  type Class,
  Environment,
  type Logger,
  type ScannedFile,
  type StartupWarnings,
} from '@vernal/core';
import { currentBuild, isBundled } from '@vernal/core/internal';
import type { ApplicationSource, BootstrapOptions, InitializerLike, ListenerLike } from '../api/options.js';
import type { ExplicitExtensions } from './explicit-extensions.js';
import type { FailureOutput } from '../api/exception-reporter.js';
import type { FailureReport } from '../api/failure-report.js';
import { logContextFor } from './create-context.js';
import { ApplicationArguments } from '../config/application-arguments.js';
import { addBaseSources } from '../config/base-sources.js';
import type { ApplicationContextInitializer } from '../api/decorators/initializer.js';
import { FactoriesLoader } from '../factories/factories-loader.js';
import { findEnclosingPackage, type Package } from '../factories/packages.js';
import { Logging } from '../logging/logging.js';
import { ResourceLoader } from '../factories/resource-loader.js';
import { StartupRecorder } from './startup-recorder.js';
import { indexIn } from './scanning.js';
import { ApplicationRun } from '../api/application-run.js';
import { BootProperties } from '../binding/boot-properties.js';
import { BootstrapContext } from '../api/bootstrap-context.js';
import { entryFile, fileOf, mainClassOf } from './main-class.js';
import { LifecycleProperties } from '../api/main-properties.js';
import { ExtensionRegistry } from './extension-registry.js';
import type { ApplicationRunListener } from '../api/run-listener.js';
import { Sources } from './sources.js';
import { createRunWarnings } from './startup-warnings.js';
import { isSwitchedOn } from '../config/switches.js';
import { Watchdog } from './watchdog.js';
import type { FactoriesManifest } from '../factories/manifest.js';

/** The minimum wait for failure reporters and for flushing the log, however short the shutdown time-out is. */
const MIN_FLUSH_TIMEOUT_MS = 5000;

/** The extensions that were given in code. */
export interface GivenExtensions {
  readonly initializers: ExplicitExtensions<InitializerLike>;
  readonly listeners: ExplicitExtensions<ListenerLike>;
  readonly hookListeners: readonly ApplicationRunListener[];
}

/** The state of one run. The constructor cannot fail, so every later failure can be reported through this object. */
export class Run extends ApplicationRun implements FailureOutput {
  readonly mainClass: Class | undefined;
  readonly mainFile: string | undefined;
  readonly name: string;
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly envPrefix: string | undefined;
  readonly sourceArgs: readonly string[];
  readonly profiles: readonly string[];
  readonly environment: Environment;
  readonly properties: BootProperties;
  readonly logging: Logging;
  readonly logger: Logger;
  readonly warnings: StartupWarnings;
  readonly bootstrapContext = new BootstrapContext();
  readonly recorder: StartupRecorder;
  readonly watchdog: Watchdog = new Watchdog(this);
  readonly sources: Sources = new Sources(this);
  readonly initializers: ExtensionRegistry<ApplicationContextInitializer>;
  readonly listeners: ExtensionRegistry<ApplicationListener>;
  readonly hookListeners: readonly ApplicationRunListener[];

  /** Sorted by order. Absent until the manifests have been read. */
  runListeners: readonly ApplicationRunListener[] | undefined;
  args = new ApplicationArguments();
  package: Package | undefined;
  resourceLoader: ResourceLoader;
  factoriesLoader = new FactoriesLoader();
  scannedFiles: ScannedFile[] = [];
  context: ApplicationContext | undefined;
  /** The code that `exit()` or a failed start has chosen, or 0. */
  exitCode = 0;

  constructor(
    readonly application: { readonly sources: readonly ApplicationSource[] },
    readonly options: Readonly<BootstrapOptions>,
    given: GivenExtensions,
  ) {
    super();
    this.logging = new Logging(this, logContextFor(options.parent));
    this.logger = this.getLogger('vernal.boot');
    this.recorder = new StartupRecorder(options.startup);
    this.mainClass = mainClassOf(application.sources);
    this.mainFile = fileOf(this.mainClass) ?? (options.cwd === undefined ? entryFile() : undefined);
    this.name = this.mainClass?.name || 'Application';
    this.cwd = resolve(options.cwd ?? '.');
    this.warnings = createRunWarnings(this.logger, this.cwd);
    this.env = options.env ?? process.env;
    this.envPrefix = options.envPrefix;
    this.sourceArgs = options.args ?? process.argv.slice(2);
    this.profiles = [options.profiles ?? []].flat();
    this.environment = options.environment ?? new Environment();
    this.properties = new BootProperties(this.environment);
    this.resourceLoader = new ResourceLoader({ cwd: this.cwd });
    this.initializers = new ExtensionRegistry('initializer', 'initialize', given.initializers);
    this.listeners = new ExtensionRegistry('listener', 'onApplicationEvent', given.listeners);
    this.hookListeners = given.hookListeners;
    this.bootstrapContext.register(ApplicationRun, () => this);
  }

  get packageRoot(): string {
    return this.resourceLoader.packageRoot;
  }

  get debug(): boolean {
    return isSwitchedOn('debug', this);
  }

  /** How long a run that is ending waits for a reporter, or for the reader of its log, in milliseconds. */
  get flushTimeoutMs(): number {
    return Math.max(this.properties.get(LifecycleProperties).timeoutPerShutdownPhase, MIN_FLUSH_TIMEOUT_MS);
  }

  getLogger(name: string): Logger {
    return this.logging.getLogger(name);
  }

  printFailureReport(report: FailureReport, text: string): void {
    if (this.options.divertReport) return this.options.divertReport(report);
    const [message = '', , ...lines] = text.split('\n');
    this.logging.printFailure(text, { message, details: { report: lines.join('\n') } });
  }

  /** Reads the arguments and the variables into the environment. */
  readBaseSources(): void {
    const { addCommandLineProperties = true, defaultProperties } = this.options;
    const { env, envPrefix, cwd } = this;
    this.args = new ApplicationArguments(this.sourceArgs);
    const args = addCommandLineProperties ? this.args : undefined;
    addBaseSources(this.environment, { args, env, envPrefix, defaultProperties, cwd });
  }

  /** Finds the application's package and reads the manifests. A bundle has only those of its build or its index. */
  discoverPackages(): void {
    this.package = findEnclosingPackage(this.mainFile ? dirname(this.mainFile) : this.cwd);
    this.resourceLoader = new ResourceLoader({ cwd: this.cwd, packageRoot: this.package?.directory });
    const manifests = (currentBuild() ?? indexIn(this.options.modules))?.manifests as FactoriesManifest[] | undefined;
    if (manifests) this.factoriesLoader = new FactoriesLoader(manifests);
    else if (this.package && !isBundled()) this.factoriesLoader = FactoriesLoader.discover(this.package.directory);
  }
}

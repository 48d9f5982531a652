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
import { isBundled } from '@vernal/core/internal';
import type { BootstrapOptions, InitializerLike, ListenerLike } from '../api/options.js';
import type { ExplicitExtensions } from '../api/explicit-extensions.js';
import type { VernalApplication } from '../application/vernal-application.js';
import { ApplicationArguments } from '../config/application-arguments.js';
import { addBaseSources } from '../config/base-sources.js';
import type { ApplicationContextInitializer } from '../api/decorators/initializer.js';
import { FactoriesLoader } from '../factories/factories-loader.js';
import { findEnclosingPackage, type Package } from '../factories/packages.js';
import { Logging } from '../logging/logging.js';
import { ResourceLoader } from '../factories/resource-loader.js';
import { StartupRecorder } from './startup/recorder.js';
import { indexIn } from './application-index.js';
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
import { RunWatch } from './watch.js';

/** However short the shutdown time-out is, the last words of an application get this long. */
const LEAST_PATIENCE = 5000;

/** The extensions that were given in code. */
export interface GivenExtensions {
  readonly initializers: ExplicitExtensions<InitializerLike>;
  readonly listeners: ExplicitExtensions<ListenerLike>;
  readonly hookListeners: readonly ApplicationRunListener[];
}

/** The state of one run. Making it cannot fail, so that whatever fails later has somewhere to be reported. */
export class Run extends ApplicationRun {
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
  readonly logging: Logging = new Logging(this);
  readonly logger: Logger = this.getLogger('vernal.boot');
  readonly warnings: StartupWarnings;
  readonly bootstrapContext = new BootstrapContext();
  readonly recorder: StartupRecorder;
  readonly watch: RunWatch = new RunWatch(this);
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

  constructor(
    readonly application: VernalApplication,
    readonly options: Readonly<BootstrapOptions>,
    given: GivenExtensions,
  ) {
    super();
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
  get shutdownGraceMs(): number {
    return Math.max(this.properties.get(LifecycleProperties).timeoutPerShutdownPhase, LEAST_PATIENCE);
  }

  getLogger(name: string): Logger {
    return this.logging.getLogger(name);
  }

  /** Reads the arguments and the variables into the environment. */
  readBaseSources(): void {
    const { addCommandLineProperties = true, defaultProperties } = this.options;
    const { env, envPrefix } = this;
    this.args = new ApplicationArguments(this.sourceArgs);
    const args = addCommandLineProperties ? this.args : undefined;
    addBaseSources(this.environment, { args, env, envPrefix, defaultProperties });
  }

  /** Finds the application's package and reads the manifests. A bundle has only those of its index. */
  discoverPackages(): void {
    this.package = findEnclosingPackage(this.mainFile ? dirname(this.mainFile) : this.cwd);
    this.resourceLoader = new ResourceLoader({ cwd: this.cwd, packageRoot: this.package?.directory });
    const index = indexIn(this.options.modules);
    if (index) this.factoriesLoader = new FactoriesLoader(index.manifests);
    else if (this.package && !isBundled()) this.factoriesLoader = FactoriesLoader.discover(this.package.directory);
  }
}

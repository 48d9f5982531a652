import { ConditionsReport, PackageFinder } from '@vernal/autoconfigure';
import {
  ApplicationArguments,
  ApplicationContext,
  type Class,
  Environment,
  type Importable,
  LogContext,
  MapPropertySource,
  ResourceLoader,
  type Token,
} from '@vernal/boot';
import { type LogLine, RecordingLogger } from './recording-logger.js';

/** The result of one run of a {@link ContextRunner}. */
export interface ContextRun {
  /** The running context, or after a failure the closed one. */
  readonly context: ApplicationContext;
  /** Why the start failed, if it did. Unless the callback reads this, `run` rejects with it. */
  readonly failure: Error | undefined;
  /** Why each conditional class and method is on or off. */
  readonly report: ConditionsReport;
  /** What has been logged so far, at any level. Nothing is printed. */
  readonly logs: readonly LogLine[];
}

type Initializer = (context: ApplicationContext) => unknown;

interface RunnerConfiguration {
  readonly classes: readonly Importable[];
  /** A later one wins. */
  readonly properties: readonly object[];
  readonly hiddenPackages: readonly string[];
  readonly initializers: readonly Initializer[];
  readonly directory?: string;
  readonly parent?: ApplicationContext;
}

/**
 * Tests auto-configurations in a small context that holds only what it is given: no file, variable or manifest is read.
 * Each `with` method gives a new runner, so one can be shared by many tests.
 */
export class ContextRunner {
  #configuration: RunnerConfiguration = { classes: [], properties: [], hiddenPackages: [], initializers: [] };

  /** Adds auto-configurations, which are sorted and registered after the user's classes, as discovered ones are. */
  withAutoConfigurations(...classes: Class[]): ContextRunner {
    return this.withUserClasses(...classes);
  }

  /** Adds components and configurations, as an application would declare them. */
  withUserClasses(...classes: Importable[]): ContextRunner {
    return this.#with({ classes: [...this.#configuration.classes, ...classes] });
  }

  /** Adds a ready value as one of the user's beans. */
  withBean<T>(key: Token<T> | string, value: NoInfer<T>): ContextRunner {
    return this.withInitializer((context) => context.registerInstance(key, value));
  }

  /** Adds settings, flat or nested. They win over those added earlier. */
  withProperties(properties: object): ContextRunner {
    return this.#with({ properties: [...this.#configuration.properties, properties] });
  }

  /** Switches profiles on. */
  withProfiles(...profiles: string[]): ContextRunner {
    return this.withInitializer(({ environment }) =>
      environment.setActiveProfiles(environment.activeProfiles, profiles),
    );
  }

  /** Makes the package conditions see these packages as not installed. */
  withHiddenPackages(...names: string[]): ContextRunner {
    return this.#with({ hiddenPackages: [...this.#configuration.hiddenPackages, ...names] });
  }

  /** Makes it a web application on the stack of this name. Without this it is none. */
  withWebStack(name: string): ContextRunner {
    return this.withProperties({ 'vernal.main.web-application-type': name });
  }

  /** Sets the application's folder, where `file:` and `classpath:` locations start. The default is the working directory. */
  withDirectory(directory: string): ContextRunner {
    return this.#with({ directory });
  }

  /** Gives each context a parent, which the runner does not close. */
  withParent(parent: ApplicationContext): ContextRunner {
    return this.#with({ parent });
  }

  /** Adds a function that prepares each context before it starts. */
  withInitializer(initialize: (context: ApplicationContext) => unknown): ContextRunner {
    return this.#with({ initializers: [...this.#configuration.initializers, initialize] });
  }

  /** Starts a fresh context, passes it or its failure to `inspect`, closes it, and resolves to the result of `inspect`. */
  async run<T>(inspect: (run: ContextRun) => T | Promise<T>): Promise<T> {
    const logs: LogLine[] = [];
    const context = this.#createContext(logs);
    try {
      const failure = await this.#start(context);
      let isFailureUnread = failure !== undefined;
      const run: ContextRun = {
        context,
        logs,
        get failure() {
          isFailureUnread = false;
          return failure;
        },
        get report() {
          return ConditionsReport.of(context);
        },
      };
      // A callback that expects a running context may fail with a misleading error, or pass by accident. The start's
      // error is thrown in both cases.
      const inspection = (async () => inspect(run))();
      await inspection.catch(() => undefined);
      if (failure && isFailureUnread) throw failure;
      return await inspection;
    } finally {
      await context.close();
    }
  }

  #createContext(logs: LogLine[]): ApplicationContext {
    const { properties, hiddenPackages, directory, parent } = this.#configuration;
    const environment = new Environment();
    properties.forEach((values, index) => {
      environment.propertySources.addFirst(new MapPropertySource(`test properties ${index + 1}`, values));
    });
    const resources = new ResourceLoader({ cwd: directory });
    return new ApplicationContext({ parent, environment, getLogger: (name) => new RecordingLogger(name, logs) })
      .registerInstance(ApplicationArguments, new ApplicationArguments([]))
      .registerInstance(LogContext, new LogContext())
      .registerInstance(ResourceLoader, resources)
      .registerInstance(PackageFinder, new HidingPackageFinder(resources.packageRoot, hiddenPackages));
  }

  async #start(context: ApplicationContext): Promise<Error | undefined> {
    try {
      for (const initialize of this.#configuration.initializers) await initialize(context);
      await context.register(...this.#configuration.classes).refresh();
      return undefined;
    } catch (error) {
      await context.close();
      return (error ?? new Error(`The start failed with ${String(error)}.`)) as Error;
    }
  }

  #with(changes: Partial<RunnerConfiguration>): ContextRunner {
    const runner = new ContextRunner();
    runner.#configuration = { ...this.#configuration, ...changes };
    return runner;
  }
}

/** Makes conditions treat some packages as not installed. They can still be imported. */
class HidingPackageFinder extends PackageFinder {
  constructor(
    root: string,
    private readonly hidden: readonly string[],
  ) {
    super(root);
  }

  override isInstalled(name: string, from?: string): boolean {
    return !this.hidden.includes(name) && super.isInstalled(name, from);
  }
}

import { type ApplicationContext, type Class, StartAbortedError, UsageError } from '@vernal/core';
import { scannedClasses, sortByOrder } from '@vernal/core/internal';
import type { Source } from '../application/options.js';
import { printBanner } from '../banner/banner.js';
import { moveDefaultsLast } from '../config/base-sources.js';
import { ApplicationRunner } from '../decorators/runner.js';
import { ProcessTies } from '../process/process-ties.js';
import type { BootstrapRegistryInitializer } from './bootstrap-context.js';
import { createContext } from './create-context.js';
import { loadExtensions } from './extensions.js';
import { handleFailure } from './fail.js';
import { loadListedClasses } from './listed-classes.js';
import { isClass } from './main-class.js';
import { type MainSettings, readMainSettings } from './main-settings.js';
import type { Run } from './run.js';
import type { ApplicationRunListener } from './run-listener.js';
import { scanFor, takeParticipants } from './scanning.js';
import { logStarted, logStarting } from './startup-info.js';
import { RunWatch } from './watch.js';

type Step = Exclude<keyof ApplicationRunListener, 'failed'>;

const EVENTS: Record<Step, string> = {
  starting: 'ApplicationStartingEvent',
  environmentPrepared: 'ApplicationEnvironmentPreparedEvent',
  contextPrepared: 'ApplicationContextInitializedEvent',
  contextLoaded: 'ApplicationPreparedEvent',
  started: 'ApplicationStartedEvent',
  ready: 'ApplicationReadyEvent',
};

/** Takes a run from its sources to a ready context. */
export function perform(run: Run): Promise<ApplicationContext> {
  return new Sequence(run).perform();
}

class Sequence {
  readonly #watch: RunWatch;
  readonly #ties: ProcessTies;
  #sources: Source[] = [];
  /** The last step that the run listeners were told of. */
  #step: Step | undefined;

  constructor(private readonly run: Run) {
    this.#watch = new RunWatch(run.logger, () => run.recorder.elapsed);
    this.#ties = new ProcessTies(run, () => this.#watch.interrupt(new StartAbortedError()));
  }

  async perform(): Promise<ApplicationContext> {
    const { run } = this;
    const { recorder } = run;
    try {
      await recorder.phase('discover', () => this.#discover());
      const settings = await recorder.phase('environment', () => this.#prepareEnvironment());
      const context = await recorder.phase('context', () => this.#prepareContext(settings));
      await this.#start(context, settings);
      await this.#ties.unlessStopping();
      this.#ties.ready();
      return context;
    } catch (error) {
      await this.#ties.unlessStopping();
      await handleFailure(run, error, { tellListeners: this.#step !== 'starting' && this.#step !== 'ready' });
      await this.#ties.release();
      throw error;
    }
  }

  async #discover(): Promise<void> {
    const { run } = this;
    run.readBaseSources();
    this.#ties.listenEarly();
    run.discoverPackages();
    await this.#watch.during('the factories to load', () => loadExtensions(run));
    await this.#takeIn(run.application.sources);
    const initializers = await run.factoriesLoader.load<BootstrapRegistryInitializer>('BootstrapRegistryInitializer', {
      methods: ['initialize'],
    });
    for (const each of initializers) await this.#call(each, 'initialize', () => each.initialize(run.bootstrapContext));
    await this.#tell('starting', run.bootstrapContext);
  }

  /** Scans for these sources, and keeps what is to be registered. */
  async #takeIn(sources: readonly Source[]): Promise<void> {
    if (sources.length === 0 || sources.some((source) => Object(source) !== source)) {
      throw new UsageError(
        'An application needs its main class, but was given nothing or undefined. Look for an import cycle between files.',
      );
    }
    const classes = sources.filter(isClass);
    const found = await this.#watch.during('the scanning of files', () => scanFor(this.run, classes));
    const beans = new Set<unknown>(takeParticipants(this.run, [...new Set<Class>([...found, ...classes])]));
    this.#sources.push(
      scannedClasses(found.filter((type) => beans.has(type))),
      ...sources.filter((source) => !isClass(source) || beans.has(source)),
    );
  }

  async #prepareEnvironment(): Promise<MainSettings> {
    const { run } = this;
    await this.#tell('environmentPrepared', run.bootstrapContext, run.environment);
    moveDefaultsLast(run.environment);
    const settings = readMainSettings(run.environment);
    this.#watch.timeout = settings.startupTimeout;
    this.#watch.reminderInterval = settings.slowStartInterval ?? this.#watch.reminderInterval;
    this.#ties.apply(settings);
    printBanner(run, settings.bannerMode);
    if (settings.logStartupInfo) logStarting(run);
    return settings;
  }

  async #prepareContext(settings: MainSettings): Promise<ApplicationContext> {
    const { run } = this;
    if (settings.sources.length > 0) {
      const key = 'vernal.main.sources';
      await this.#takeIn(await this.#watch.during(`${key} to load`, () => loadListedClasses(run, key)));
    }
    const context = (run.context = createContext(run, settings));
    this.#ties.follow(context);
    for (const each of run.initializers.all) {
      if (run.initializers.claim(each)) await this.#call(each, 'initialize', () => each.initialize(context));
    }
    await this.#tell('contextPrepared', context);
    await this.#watch.during('a close listener of the bootstrap context', () => run.bootstrapContext.close(context));
    for (const source of this.#sources) {
      if (typeof source !== 'function' || isClass(source)) context.register(source);
      else await this.#watch.during(`the source ${source.name || 'function'}`, () => source(context));
    }
    await this.#tell('contextLoaded', context);
    return context;
  }

  async #start(context: ApplicationContext, settings: MainSettings): Promise<void> {
    const { run } = this;
    this.#watch.check();
    await context.refresh();
    const timeTaken = run.recorder.elapsed;
    if (settings.logStartupInfo) logStarted(run, timeTaken);
    await this.#tell('started', context, timeTaken);
    this.#watch.timeout = undefined;

    for (const runner of context.state === 'running' ? context.getBeans(ApplicationRunner) : []) {
      if (context.state !== 'running') break;
      await this.#watch.unbounded(`${runner.constructor.name} in run()`, () => runner.run(run.args));
    }
    if (context.state === 'running') await this.#tell('ready', context, run.recorder.elapsed);
  }

  #call(extension: object, method: string, action: () => unknown): Promise<unknown> {
    return this.#watch.during(`${extension.constructor.name} in ${method}()`, action);
  }

  async #tell<S extends Step>(step: S, ...args: Parameters<Required<ApplicationRunListener>[S]>): Promise<void> {
    this.#step = step;
    await this.#watch.during(`a listener of ${EVENTS[step]}`, async () => {
      for (const listener of sortByOrder(this.run.runListeners)) {
        await (listener[step] as ((...values: typeof args) => unknown) | undefined)?.(...args);
      }
    });
  }
}

import { type ApplicationContext, StartAbortedError } from '@vernal/core';
import { LifecycleProperties, MainProperties } from '../api/main-properties.js';
import type { ApplicationRunListener } from '../api/run-listener.js';
import { moveDefaultsLast } from '../config/base-sources.js';
import { keepTicksFast } from '../process/next-tick.js';
import { printBanner } from './banner/banner.js';
import { createContext } from './create-context.js';
import { handleFailure } from './failure-handling.js';
import { loadListedSources } from './listed-classes.js';
import { initializeBootstrapContext, loadExtensions } from './load-extensions.js';
import type { Run } from './run.js';
import { callRunners } from './runners.js';
import { ShutdownHook } from './shutdown-hook.js';
import { logProfiles, logStarted, logStarting } from './startup-info.js';

type Step = Exclude<keyof ApplicationRunListener, 'failed'>;

const EVENT_NAMES: Record<Step, string> = {
  starting: 'ApplicationStartingEvent',
  environmentPrepared: 'ApplicationEnvironmentPreparedEvent',
  contextPrepared: 'ApplicationContextInitializedEvent',
  contextLoaded: 'ApplicationPreparedEvent',
  started: 'ApplicationStartedEvent',
  ready: 'ApplicationReadyEvent',
};

/** Performs the steps of one run, from its sources to a ready context. */
export class ApplicationLauncher {
  readonly #shutdownHook: ShutdownHook;
  /** As in Spring Boot, a failure during the `starting` or the `ready` step is not passed to the listeners. */
  #notifiesOfFailure = true;

  constructor(private readonly run: Run) {
    this.#shutdownHook = new ShutdownHook(run);
  }

  async launch(): Promise<ApplicationContext> {
    const { run } = this;
    const { recorder } = run;
    keepTicksFast();
    try {
      await recorder.phase('discover', () => this.#discover());
      await this.#begin();
      await recorder.phase('environment', () => this.#prepareEnvironment());
      const context = await recorder.phase('context', () => this.#prepareContext());
      await this.#refresh(context);
      await recorder.phase('runners', () => callRunners(run, context));
      await this.#becomeReady(context);
      return context;
    } catch (error) {
      await this.#fail(error);
      throw error;
    }
  }

  async #discover(): Promise<void> {
    const { run } = this;
    run.readBaseSources();
    this.#shutdownHook.applySettings();
    run.discoverPackages();
    await run.watchdog.step('the factories to load', () => loadExtensions(run));
    await run.watchdog.step('the scanning of files', () => run.sources.add(run.application.sources));
  }

  async #begin(): Promise<void> {
    const { run } = this;
    this.#notifiesOfFailure = false;
    await run.watchdog.step('the factories to load', () => initializeBootstrapContext(run));
    await this.#notify('starting', run.bootstrapContext);
    this.#notifiesOfFailure = true;
  }

  async #prepareEnvironment(): Promise<void> {
    const { run } = this;
    await this.#notify('environmentPrepared', run.bootstrapContext, run.environment);
    moveDefaultsLast(run.environment);
    run.properties.bind(MainProperties, LifecycleProperties);
    this.#shutdownHook.applySettings();
    printBanner(run);
    logStarting(run);
  }

  async #prepareContext(): Promise<ApplicationContext> {
    const { run } = this;
    const { environment, sources, watchdog } = run;
    const configuredProfiles = [...environment.activeProfiles];
    try {
      await this.#addListedSources();
      const context = (run.context = createContext(run));
      await watchdog.step('the initializers', () => this.#callInitializers(context));
      await this.#notify('contextPrepared', context);
      await watchdog.step('a close listener of the bootstrap context', () => run.bootstrapContext.close(context));
      await sources.registerIn(context);
      await this.#notify('contextLoaded', context);
      moveDefaultsLast(environment);
      return context;
    } finally {
      // Only now, because each of the steps above may change the profiles.
      logProfiles(run, configuredProfiles);
    }
  }

  async #addListedSources(): Promise<void> {
    const { run } = this;
    if (run.properties.get(MainProperties).sources.length === 0) return;
    await run.watchdog.step('vernal.main.sources to load', async () => {
      const { classes, folders } = await loadListedSources(run);
      if (classes.length > 0) await run.sources.add(classes);
      await run.sources.addFolders(folders);
    });
  }

  async #callInitializers(context: ApplicationContext): Promise<void> {
    const { environment, initializers, watchdog } = this.run;
    for (const initializer of initializers.all) {
      if (initializers.markAsCalled(initializer)) await watchdog.call(initializer, 'initialize', context);
      moveDefaultsLast(environment);
    }
  }

  async #refresh(context: ApplicationContext): Promise<void> {
    const { run } = this;
    run.watchdog.throwIfInterrupted();
    await context.refresh();
    this.#shutdownHook.onStarted(context);
    const timeTaken = run.recorder.elapsed;
    logStarted(run, timeTaken);
    await this.#notify('started', context, timeTaken);
    run.watchdog.isTimeoutEnabled = false;
  }

  async #becomeReady(context: ApplicationContext): Promise<void> {
    const { recorder } = this.run;
    this.#notifiesOfFailure = false;
    recorder.stopRecording();
    if (context.state === 'running') await this.#notify('ready', context, recorder.elapsed);
    await this.#shutdownHook.blockIfStopping();
    this.#shutdownHook.onReady(context);
  }

  async #fail(error: unknown): Promise<void> {
    const hook = this.#shutdownHook;
    const isAbortedByShutdown = hook.isStopping && error instanceof StartAbortedError;
    if (!isAbortedByShutdown) {
      await hook.onFailed(handleFailure(this.run, error, { notifyListeners: this.#notifiesOfFailure }));
      await hook.dispose();
    }
    await hook.blockIfStopping();
  }

  async #notify<S extends Step>(step: S, ...args: Parameters<Required<ApplicationRunListener>[S]>): Promise<void> {
    const { watchdog, runListeners = [] } = this.run;
    for (const listener of runListeners) {
      const method = listener[step] as ((...values: typeof args) => unknown) | undefined;
      if (method) await watchdog.step(`a listener of ${EVENT_NAMES[step]}`, () => method.apply(listener, args));
    }
  }
}

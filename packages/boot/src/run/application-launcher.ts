import type { ApplicationContext } from '@vernal/core';
import { printBanner } from './banner/banner.js';
import { moveDefaultsLast } from '../config/base-sources.js';
import { keepTicksFast } from '../process/next-tick.js';
import { ShutdownHook } from './shutdown-hook.js';
import { createContext } from './create-context.js';
import { initializeBootstrapContext, loadExtensions } from './extensions.js';
import { handleFailure } from './fail.js';
import { loadListedClasses } from './listed-classes.js';
import { LifecycleProperties, MainProperties } from '../api/main-properties.js';
import type { Run } from './run.js';
import type { ApplicationRunListener } from '../api/run-listener.js';
import { callRunners } from './runners.js';
import { logStarted, logStarting } from './startup-info.js';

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
export class ApplicationLauncher {
  readonly #ties: ShutdownHook;
  /** Listeners hear of a failure unless they are still being told that the run begins, or already that it is ready. */
  #announcesFailure = true;

  constructor(private readonly run: Run) {
    this.#ties = new ShutdownHook(run);
  }

  async perform(): Promise<ApplicationContext> {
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
      await this.#ties.unlessStopping();
      await handleFailure(run, error, { tellListeners: this.#announcesFailure });
      await this.#ties.release();
      await this.#ties.unlessStopping();
      throw error;
    }
  }

  async #discover(): Promise<void> {
    const { run } = this;
    run.readBaseSources();
    this.#ties.heedSettings();
    run.discoverPackages();
    await run.watch.during('the factories to load', () => loadExtensions(run));
    await run.watch.during('the scanning of files', () => run.sources.add(run.application.sources));
  }

  async #begin(): Promise<void> {
    const { run } = this;
    this.#announcesFailure = false;
    await run.watch.during('the factories to load', () => initializeBootstrapContext(run));
    await this.#tell('starting', run.bootstrapContext);
    this.#announcesFailure = true;
  }

  async #prepareEnvironment(): Promise<void> {
    const { run } = this;
    await this.#tell('environmentPrepared', run.bootstrapContext, run.environment);
    moveDefaultsLast(run.environment);
    run.properties.bind(MainProperties, LifecycleProperties);
    this.#ties.heedSettings();
    printBanner(run);
    logStarting(run);
  }

  async #prepareContext(): Promise<ApplicationContext> {
    const { run } = this;
    const { watch, initializers, sources } = run;
    if (run.properties.get(MainProperties).sources.length > 0) {
      const key = 'vernal.main.sources';
      await watch.during(`${key} to load`, async () => sources.add(await loadListedClasses(run, key)));
    }
    const context = (run.context = createContext(run));
    await watch.during('the initializers', async () => {
      for (const each of initializers.all) if (initializers.claim(each)) await watch.call(each, 'initialize', context);
    });
    await this.#tell('contextPrepared', context);
    await watch.during('a close listener of the bootstrap context', () => run.bootstrapContext.close(context));
    await sources.registerIn(context);
    await this.#tell('contextLoaded', context);
    return context;
  }

  async #refresh(context: ApplicationContext): Promise<void> {
    const { run } = this;
    run.watch.check();
    await context.refresh();
    this.#ties.started(context);
    const timeTaken = run.recorder.elapsed;
    logStarted(run, timeTaken);
    await this.#tell('started', context, timeTaken);
    run.watch.isTimed = false;
  }

  async #becomeReady(context: ApplicationContext): Promise<void> {
    this.#announcesFailure = false;
    if (context.state === 'running') await this.#tell('ready', context, this.run.recorder.elapsed);
    await this.#ties.unlessStopping();
    this.#ties.ready(context);
  }

  async #tell<S extends Step>(step: S, ...args: Parameters<Required<ApplicationRunListener>[S]>): Promise<void> {
    const { watch, runListeners = [] } = this.run;
    for (const listener of runListeners) {
      const method = listener[step] as ((...values: typeof args) => unknown) | undefined;
      if (method) await watch.during(`a listener of ${EVENTS[step]}`, () => method.apply(listener, args));
    }
  }
}

import { type ApplicationContext, StartAbortedError } from '@vernal/core';
import { MAX_DELAY, onIdle } from '@vernal/core/internal';
import { MainProperties } from '../api/main-properties.js';
import type { Run } from './run.js';
import { ignoreSignals, type Stoppable, stopOnSignal, type StopSignal } from '../process/signals.js';

/** All that ties one run to the process: signals, closing when idle, and keeping alive. None outlives the context. */
export class ShutdownHook implements Stoppable {
  #isHooked = false;
  #isReady = false;
  #isStopping = false;
  #stopWatchingIdle: (() => void) | undefined;

  constructor(private readonly run: Run) {}

  /** Listens for signals, or stops listening, as the settings that are known by now say. */
  heedSettings(): void {
    this.#hook(this.run.properties.get(MainProperties).registerShutdownHook);
  }

  /** The beans are running. Keeps the process alive until they have closed, if the settings ask for that. */
  started({ closed }: ApplicationContext): void {
    if (!this.run.properties.get(MainProperties).keepAlive) return;
    const timer = setInterval(() => {}, MAX_DELAY);
    void closed.then(() => clearInterval(timer));
  }

  /** The start is over. From now on a signal is a clean stop, and so is having nothing left to do. */
  ready({ closed }: ApplicationContext): void {
    this.#isReady = true;
    if (this.#isHooked) this.#stopWatchingIdle = onIdle(() => void this.#closeWhenIdle());
    void closed.then(() => this.release());
  }

  /** Never resolves once a signal has come: the handler owns the exit, and the caller's code must not race it. */
  unlessStopping(): Promise<void> {
    return new Promise((resolve) => this.#isStopping || resolve());
  }

  interrupt(signal: StopSignal): boolean {
    this.#isStopping = true;
    this.run.logger.info(`Stopping ${this.run.name} on ${signal}`);
    if (!this.#isReady) this.run.watch.interrupt(new StartAbortedError());
    return this.#isReady;
  }

  async stop(): Promise<boolean> {
    const { context, logging } = this.run;
    await logging.configureAnyhow();
    await context?.close();
    await logging.close();
    return !context?.shutdownProblems.length;
  }

  /** Undoes every tie, and flushes the log. */
  release(): Promise<void> {
    this.#hook(false);
    this.#stopWatchingIdle?.();
    return this.run.logging.close();
  }

  async #closeWhenIdle(): Promise<void> {
    if (!(await this.stop())) process.exitCode ||= 1;
  }

  #hook(isWanted: boolean): void {
    this.#isHooked = isWanted;
    if (isWanted) stopOnSignal(this);
    else ignoreSignals(this);
  }
}

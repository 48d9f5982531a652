import type { ApplicationContext } from '@vernal/core';
import { findSetting, MAX_DELAY, onIdle, sourcesOf } from '@vernal/core/internal';
import type { MainSettings } from '../run/main-settings.js';
import type { Run } from '../run/run.js';
import { ignoreSignals, type Stoppable, stopOnSignal, type StopSignal } from './signals.js';

/** All that ties one run to the process: signals, closing when idle, and keeping alive. None outlives the context. */
export class ProcessTies implements Stoppable {
  #isHooked = false;
  #isReady = false;
  #isStopping = false;
  #keepAlive: NodeJS.Timeout | undefined;
  #keepsAlive = false;
  #stopWatchingIdle: (() => void) | undefined;

  constructor(
    private readonly run: Run,
    private readonly abortStart: () => void,
  ) {}

  /** Listens for signals before config files are read, unless what is known by then says not to. */
  listenEarly(): void {
    const text = findSetting(sourcesOf(this.run.environment), 'vernal.main.register-shutdown-hook')?.text;
    this.#hook(text === undefined);
  }

  apply({ registerShutdownHook, keepAlive }: MainSettings): void {
    this.#hook(registerShutdownHook);
    this.#keepsAlive = keepAlive;
  }

  /** Lets go of the process when this context has closed. */
  follow(context: ApplicationContext): void {
    void context.closed.then(() => (this.#isReady ? this.release() : undefined));
  }

  /** The start is over. From now on a signal is a clean stop, and so is having nothing left to do. */
  ready(): void {
    this.#isReady = true;
    if (this.run.context!.state === 'closed') return void this.release();
    if (this.#keepsAlive) this.#keepAlive = setInterval(() => {}, MAX_DELAY);
    if (this.#isHooked) this.#stopWatchingIdle = onIdle(() => void this.#closeWhenIdle());
  }

  /** Never resolves once a signal has come: the handler owns the exit, and the caller's code must not race it. */
  unlessStopping(): Promise<void> {
    return new Promise((resolve) => this.#isStopping || resolve());
  }

  interrupt(signal: StopSignal): boolean {
    this.#isStopping = true;
    this.run.logger.info(`Stopping ${this.run.name} on ${signal}`);
    if (!this.#isReady) this.abortStart();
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
    clearInterval(this.#keepAlive);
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

import { inspect } from 'node:util';
import { type ApplicationContext, StartAbortedError } from '@vernal/core';
import { finishesWithin, MAX_DELAY, onIdle, trackWithGracePeriod } from '@vernal/core/internal';
import type { ApplicationRun } from '../api/application-run.js';
import { LifecycleProperties, MainProperties } from '../api/main-properties.js';
import type { BootProperties } from '../binding/boot-properties.js';
import type { Logging } from '../logging/logging.js';
import { maskSecrets } from '../logging/masking.js';
import { registerForShutdown, type Stoppable, unregisterFromShutdown } from '../process/shutdown.js';
import type { Watchdog } from './watchdog.js';

/** What the shutdown hook needs from a run. */
export interface ShutdownHookInputs extends Pick<ApplicationRun, 'name' | 'logger'> {
  readonly properties: BootProperties;
  readonly logging: Logging;
  readonly watchdog: Watchdog;
  readonly context: ApplicationContext | undefined;
  readonly exitCode: number;
}

/** Connects one run to the process: it stops on a signal, an uncaught error or an empty event loop. */
export class ShutdownHook implements Stoppable {
  /** Whether the process is shutting down. */
  isStopping = false;
  #isRegistered = false;
  #isReady = false;
  #stopWatchingIdle: (() => void) | undefined;
  #failureHandling: Promise<void> | undefined;
  /** Signal handlers that began while there was no context to wait for them. */
  readonly #workWithoutContext: Promise<void>[] = [];

  constructor(private readonly run: ShutdownHookInputs) {}

  get shutdownTimeoutMs(): number {
    return this.run.properties.get(LifecycleProperties).shutdownTimeout;
  }

  get exitCode(): number {
    return this.run.exitCode;
  }

  get isOpen(): boolean {
    return this.run.context !== undefined && this.run.context.state !== 'closed';
  }

  /** Registers or unregisters the hook, according to the settings that are known so far. */
  applySettings(): void {
    this.#isRegistered = this.run.properties.get(MainProperties).registerShutdownHook;
    if (this.#isRegistered) registerForShutdown(this);
    else unregisterFromShutdown(this);
  }

  /** The beans are running. With `vernal.main.keep-alive`, keeps the process alive until the context has closed. */
  onStarted({ closed }: ApplicationContext): void {
    if (!this.run.properties.get(MainProperties).keepAlive) return;
    const timer = setInterval(() => {}, MAX_DELAY);
    void closed.then(() => clearInterval(timer));
  }

  /** The start is over. From now on a signal is a clean stop, and so is an empty event loop. */
  onReady({ closed }: ApplicationContext): void {
    this.#isReady = true;
    const { closeWhenIdle = !isProcessReusedWhenIdle() } = this.run.properties.get(MainProperties);
    if (this.#isRegistered && closeWhenIdle) this.#stopWatchingIdle = onIdle(() => void this.#stopWhenIdle());
    void closed.then(() => this.dispose());
  }

  /** The start has failed. A stop waits for `handling`, so that the report and the exit code are not lost. */
  onFailed(handling: Promise<void>): Promise<void> {
    return (this.#failureHandling = handling);
  }

  /** Never resolves once the process is shutting down, so that the code after `bootstrap()` does not run then. */
  blockIfStopping(): Promise<void> {
    return this.isStopping ? new Promise(() => {}) : Promise.resolve();
  }

  interrupt(cause: string): boolean {
    this.isStopping = true;
    this.run.logger.info(`Stopping ${this.run.name} on ${cause}`);
    if (!this.#isReady) this.run.watchdog.interrupt(new StartAbortedError());
    return this.#isReady;
  }

  async stop(): Promise<boolean> {
    const { run } = this;
    await this.#failureHandling;
    await run.logging.ensureConfigured();
    // An uncaught error arrives in the async context of the work that threw it. Awaiting close() there would count as
    // that work closing the context, which then would not wait for it.
    void run.context?.close();
    await run.context?.closed;
    await this.#waitForWorkWithoutContext();
    // Code that awaited the same `close()` gets one event loop iteration, in which it may set an exit code or report a failure.
    await new Promise((resolve) => setImmediate(resolve));
    await this.#failureHandling;
    await run.logging.close();
    return !run.context?.shutdownProblems.length;
  }

  track(name: string, work: () => Promise<void>): Promise<void> {
    if (this.isOpen) return trackWithGracePeriod(this.run.context!, { step: name }, work);
    const finished = work();
    this.#workWithoutContext.push(finished);
    return finished;
  }

  printProblem(message: string, details?: { error: unknown }): void {
    const text = details ? `${message}:\n${maskSecrets(inspect(details.error))}` : message;
    this.run.logging.printFailure(text, { message, details });
  }

  /** Removes the hook from the process, and flushes the log. */
  dispose(): Promise<void> {
    unregisterFromShutdown(this);
    this.#stopWatchingIdle?.();
    // During a shutdown, `stop()` closes the log after its own last lines.
    return this.isStopping ? Promise.resolve() : this.run.logging.close();
  }

  async #waitForWorkWithoutContext(): Promise<void> {
    if (this.#workWithoutContext.length === 0) return;
    const { gracePeriod } = this.run.properties.get(LifecycleProperties);
    if (await finishesWithin(Promise.all(this.#workWithoutContext), gracePeriod)) return;
    this.run.logger.warn(
      `The application's signal handler did not finish within the grace period of ${gracePeriod} ms.`,
    );
  }

  async #stopWhenIdle(): Promise<void> {
    if (!(await this.stop())) process.exitCode ||= 1;
  }
}

/** On AWS Lambda, and the platforms built on it, an empty event loop ends one invocation, and more may follow. */
function isProcessReusedWhenIdle(): boolean {
  return Boolean(process.env.AWS_LAMBDA_FUNCTION_NAME ?? process.env.AWS_LAMBDA_RUNTIME_API);
}

import { closeSync, fstatSync } from 'node:fs';
import { MAX_DELAY } from '@vernal/core/internal';
import { type SignalHandlerObserver, observeSignalHandlers } from './application-signal-handlers.js';
import { addFallbackListener } from './fallback-listener.js';
import { handleUncaughtErrors, type UncaughtError } from './uncaught-errors.js';

/** An application that is stopped before the process ends. */
export interface Stoppable {
  /** The limit for the whole stop, in milliseconds. 0 is no limit. */
  readonly shutdownTimeoutMs: number;
  /** The code that `exit()` or a failed start has chosen, or 0. */
  readonly exitCode: number;
  /** Whether its beans have yet to be destroyed. */
  readonly isOpen: boolean;
  /** Aborts the start, if it is still under way. Returns whether the application was ready. */
  interrupt(cause: string): boolean;
  /** Closes the context and flushes the log. Returns whether nothing threw or timed out. */
  stop(): Promise<boolean>;
  /** Calls `work` at once, and makes `stop()` wait for it before the beans are destroyed. */
  track(name: string, work: () => Promise<void>): Promise<void>;
  /** Prints a problem, whatever the log level is. */
  printProblem(message: string, details?: { error: unknown }): void;
}

const SIGNAL_NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;
type StopSignal = keyof typeof SIGNAL_NUMBERS;

/** A signal that repeats within this time is one request: a launcher such as npm relays what its group also received. */
const DUPLICATE_WINDOW_MS = 250;

const applications = new Set<Stoppable>();
let removeProcessListeners: (() => void) | undefined;
let shutdown: ProcessShutdown | undefined;
let firstSignal: { readonly name: StopSignal; isRecent: boolean } | undefined;
/** The code of an uncaught error, or of a `process.exit()` call that was postponed. */
let requestedExitCode = 0;

/** Has an application stopped on a signal or an uncaught error. All applications share one set of process listeners. */
export function registerForShutdown(application: Stoppable): void {
  if (applications.has(application)) return;
  applications.add(application);
  removeProcessListeners ??= addProcessListeners();
  // The process is about to end, so this application must not create any beans.
  shutdown?.interrupt(application);
}

/** Undoes {@link registerForShutdown}. The process listeners are removed with the last application. */
export function unregisterFromShutdown(application: Stoppable): void {
  if (!applications.delete(application) || applications.size > 0 || shutdown) return;
  removeProcessListeners?.();
  removeProcessListeners = undefined;
}

function addProcessListeners(): () => void {
  const onInterrupt = (): void => onSignal('SIGINT');
  const onTerminate = (): void => onSignal('SIGTERM');
  process.on('SIGINT', onInterrupt).on('SIGTERM', onTerminate);
  const removers = [
    () => process.off('SIGINT', onInterrupt).off('SIGTERM', onTerminate),
    // A closing terminal sends SIGHUP more than once, and systemd sends it after SIGTERM, so it never forces the exit.
    addFallbackListener('SIGHUP', () => beginShutdown('SIGHUP')),
    observeSignalHandlers(['SIGINT', 'SIGTERM'], [onInterrupt, onTerminate], signalHandlerObserver),
    handleUncaughtErrors(onUncaughtError),
  ];
  return () => removers.forEach((remove) => remove());
}

const signalHandlerObserver: SignalHandlerObserver = {
  track(name, work) {
    // The calls are nested, so that each context knows when the handler itself calls its `close()`.
    const nested = [...applications].reduce((inner, application) => () => application.track(name, inner), work);
    void nested();
  },
  requestExit(code) {
    requestedExitCode ||= code;
    return shutdown !== undefined;
  },
};

function onSignal(name: StopSignal): void {
  if (firstSignal) {
    const isDuplicate = firstSignal.name === name && firstSignal.isRecent;
    if (!isDuplicate) shutdown?.exit(exitCodeOfSignal(name));
    return;
  }
  const signal = (firstSignal = { name, isRecent: true as boolean });
  // If the event loop was blocked, a duplicate may still be queued when the timer fires. It comes before an immediate.
  setTimeout(() => setImmediate(() => (signal.isRecent = false)), DUPLICATE_WINDOW_MS).unref();
  beginShutdown(name);
}

function onUncaughtError({ error, exitCode, isReported }: UncaughtError): void {
  if (!isReported) (shutdown?.newest ?? [...applications].at(-1))?.printProblem('An error was not caught', { error });
  requestedExitCode ||= exitCode;
  beginShutdown(undefined);
}

function beginShutdown(signal: StopSignal | undefined): void {
  if (shutdown) return;
  shutdown = new ProcessShutdown([...applications].reverse(), signal);
  void shutdown.perform();
}

function exitCodeOfSignal(signal: StopSignal): number {
  return 128 + SIGNAL_NUMBERS[signal];
}

/** Stops the applications one after another, and ends the process. Without a signal, the cause is an uncaught error. */
class ProcessShutdown {
  #hasAbortedStart = false;

  constructor(
    private readonly newestFirst: readonly Stoppable[],
    private readonly signal: StopSignal | undefined,
  ) {}

  get newest(): Stoppable | undefined {
    return this.newestFirst[0];
  }

  async perform(): Promise<void> {
    process.on('exit', this.#reportEarlyExit);
    for (const application of this.newestFirst) {
      this.interrupt(application);
      this.#enforceTimeout(application);
    }
    let isClean = true;
    for (const application of this.newestFirst) {
      const hasStoppedCleanly = await application.stop().catch((error: unknown) => {
        application.printProblem('The stop failed', { error });
        return false;
      });
      isClean &&= hasStoppedCleanly;
    }
    this.exit(this.#chooseExitCode(isClean));
  }

  interrupt(application: Stoppable): void {
    if (!application.interrupt(this.signal ?? 'an uncaught error')) this.#hasAbortedStart = true;
  }

  exit(code: number): void {
    process.off('exit', this.#reportEarlyExit);
    process.on('exit', closeLostTerminal);
    process.exit(code);
  }

  #enforceTimeout(application: Stoppable): void {
    const timeout = application.shutdownTimeoutMs;
    if (timeout <= 0) return;
    const giveUp = (): void => {
      application.printProblem(
        `The stop did not finish within ${timeout} ms (vernal.lifecycle.shutdown-timeout), so the process ends now.`,
      );
      this.exit(this.#chooseExitCode(false));
    };
    setTimeout(giveUp, Math.min(timeout, MAX_DELAY));
  }

  /** A code that the application has chosen takes precedence over one that only says how the stop went. */
  #chooseExitCode(isClean: boolean): number {
    const chosen = [requestedExitCode, Number(process.exitCode), ...this.newestFirst.map(({ exitCode }) => exitCode)];
    const code = chosen.find(Boolean);
    if (code) return code;
    if (this.#hasAbortedStart && this.signal) return exitCodeOfSignal(this.signal);
    return isClean ? 0 : 1;
  }

  readonly #reportEarlyExit = (): void => {
    const open = this.newestFirst.find(({ isOpen }) => isOpen);
    open?.printProblem(
      'The process ended before the beans were destroyed. Remove the call to process.exit(): Vernal ends the process.',
    );
  };
}

/** Node restores the terminal's modes as it exits, and aborts if the terminal has gone. It skips closed descriptors. */
function closeLostTerminal(): void {
  const { isatty } = require('node:tty') as typeof import('node:tty');
  for (const descriptor of [0, 1, 2]) {
    try {
      if (fstatSync(descriptor).isCharacterDevice() && !isatty(descriptor)) closeSync(descriptor);
    } catch {
      // The descriptor is closed already.
    }
  }
}

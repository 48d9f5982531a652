import type { AsyncLocalStorage } from 'node:async_hooks';
import { deferred, isPromise } from '@vernal/core/internal';

/** Is told when a signal handler of the application runs. */
export interface SignalHandlerObserver {
  /** Must call `work` at once. Its promise resolves when the handler has finished, and never rejects. */
  track(name: string, work: () => Promise<void>): void;
  /** An async handler has called `process.exit()`. Returns `true` if the observer will end the process instead. */
  requestExit(code: number): boolean;
}

/** Node marks its own `once` wrappers with `listener`, and `process.off()` and `process.listeners()` look through it. */
type Handler = ((...args: unknown[]) => unknown) & { listener?: Handler };

/** Decides about one call of `process.exit()`. Returns `true` if the call is postponed. */
type ExitInterceptor = (code: number) => boolean;

const wrappers = new WeakSet<Handler>();
let observer: SignalHandlerObserver | undefined;
let exitInterceptors: AsyncLocalStorage<ExitInterceptor> | undefined;

/**
 * Wraps the application's own handlers for these signals, present and future, because Node discards the promise that
 * a handler returns. Returns the function that stops observing; a wrapper that remains then only calls its handler.
 */
export function observeSignalHandlers(
  signals: readonly NodeJS.Signals[],
  ignored: readonly Handler[],
  newObserver: SignalHandlerObserver,
): () => void {
  function onListenerAdded(event: string | symbol): void {
    const signal = signals.find((each) => each === event);
    // Node emits `newListener` before it adds the listener. No signal is delivered before a microtask.
    if (signal) queueMicrotask(() => wrapHandlers(signal, ignored));
  }

  observer = newObserver;
  for (const signal of signals) wrapHandlers(signal, ignored);
  process.on('newListener', onListenerAdded);
  return () => {
    observer = undefined;
    process.off('newListener', onListenerAdded);
  };
}

/** Registers all the handlers again, to keep their order. */
function wrapHandlers(signal: NodeJS.Signals, ignored: readonly Handler[]): void {
  const handlers = process.rawListeners(signal) as Handler[];
  const needsWrapper = (handler: Handler): boolean => !wrappers.has(handler) && !ignored.includes(handler);
  if (!handlers.some(needsWrapper)) return;
  // With no listener at all, even for a moment, the signal would kill the process.
  const placeholder = (): void => {};
  process.on(signal, placeholder);
  for (const handler of handlers) process.off(signal, handler);
  for (const handler of handlers) process.on(signal, needsWrapper(handler) ? wrap(signal, handler) : handler);
  process.off(signal, placeholder);
}

function wrap(signal: NodeJS.Signals, handler: Handler): Handler {
  const isOnce = handler.listener !== undefined;
  const wrapper: Handler = (...args) => {
    if (isOnce) process.off(signal, wrapper);
    const call = (): unknown => handler.apply(process, args);
    if (observer) observer.track(`The application's ${signal} handler`, () => runHandler(call));
    else call();
  };
  wrapper.listener = handler.listener ?? handler;
  wrappers.add(wrapper);
  return wrapper;
}

/**
 * Resolves once the handler has finished. The beans are destroyed only after that, so the `process.exit()` with which
 * many async handlers end would skip every destroy hook. That call therefore only finishes the handler and sets the code.
 */
function runHandler(call: () => unknown): Promise<void> {
  const exited = deferred();
  let isPending = false;
  let hasCalledExit = false;
  const interceptExit: ExitInterceptor = (code) => {
    // The code after a first `process.exit()` was never meant to run, so a further call there is ignored.
    if (hasCalledExit) return true;
    if (!isPending || !observer?.requestExit(code)) return false;
    hasCalledExit = true;
    setImmediate(() => {
      isPending = hasCalledExit = false;
      exited.resolve();
    });
    return true;
  };

  const run = async (): Promise<void> => {
    try {
      const result = call();
      isPending = isPromise(result);
      if (isPending) await result;
    } catch (error) {
      // It is left as an unhandled rejection, which is then treated like any other.
      void Promise.reject(error);
    }
    isPending = false;
    if (hasCalledExit) await exited.promise;
  };
  return Promise.race([(exitInterceptors ??= interceptProcessExit()).run(interceptExit, run), exited.promise]);
}

/** Replaces `process.exit` with a function that first asks the interceptor of the calling code, if it has one. */
function interceptProcessExit(): AsyncLocalStorage<ExitInterceptor> {
  const { AsyncLocalStorage } = require('node:async_hooks') as typeof import('node:async_hooks');
  const interceptors = new AsyncLocalStorage<ExitInterceptor>();
  const exit = process.exit.bind(process);
  process.exit = ((...args: Parameters<typeof exit>) => {
    if (!interceptors.getStore()?.(Number(args[0] ?? 0))) exit(...args);
  }) as typeof exit;
  return interceptors;
}

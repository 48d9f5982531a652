/** An error or a rejection that nothing in the application handles. */
export interface UncaughtError {
  readonly error: unknown;
  /** 0 keeps the process's own code. */
  readonly exitCode: number;
  /** Whether it is the error of a failed start, which has been reported already. */
  readonly isReported: boolean;
}

/** The exit codes of errors that have been reported. */
const reportedObjects = new WeakMap<object, number>();
/** The same for thrown values that are not objects. Nothing would free those, so only the latest is kept. */
let reportedPrimitive: Map<unknown, number> | undefined;
let handler: ((uncaught: UncaughtError) => void) | undefined;

/** If this error is left uncaught, the process ends with this code, and Node does not print the error a second time. */
export function markAsReported(error: unknown, exitCode: number): void {
  if (isInsideTest()) return;
  if (Object(error) === error) reportedObjects.set(error as object, exitCode);
  else reportedPrimitive = new Map([[error, exitCode]]);
  if (!process.listeners('uncaughtExceptionMonitor').includes(exitIfReported)) {
    process.on('uncaughtExceptionMonitor', exitIfReported);
  }
}

/**
 * Passes uncaught errors to `newHandler`, which must end the process, unless the application handles them itself.
 * Returns the function that undoes this.
 */
export function handleUncaughtErrors(newHandler: (uncaught: UncaughtError) => void): () => void {
  if (isInsideTest()) return () => {};
  handler = newHandler;
  process.on('uncaughtExceptionMonitor', passToHandler);
  return () => {
    handler = undefined;
    process.off('uncaughtExceptionMonitor', passToHandler);
  };
}

/**
 * Node calls monitors just before it looks for an `uncaughtException` listener. Adding the listener only now keeps it
 * hidden from libraries that check whether the application has one.
 */
function passToHandler(error: unknown): void {
  // The uncaught error of a worker belongs to the `error` event in its parent thread.
  const { isMainThread } = require('node:worker_threads') as typeof import('node:worker_threads');
  if (isHandled() || !isMainThread) return;
  const exitCode = reportedExitCodeOf(error);
  const uncaught = { error, exitCode: exitCode ?? 1, isReported: exitCode !== undefined };
  process.once('uncaughtException', () => handler?.(uncaught));
}

function exitIfReported(error: unknown): void {
  const exitCode = reportedExitCodeOf(error);
  // A handler means that another application is still running, and has to be stopped first.
  if (exitCode !== undefined && !handler && !isHandled()) process.exit(exitCode || process.exitCode);
}

function reportedExitCodeOf(error: unknown): number | undefined {
  return Object(error) === error ? reportedObjects.get(error as object) : reportedPrimitive?.get(error);
}

function isHandled(): boolean {
  return process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
}

/**
 * Jest and Vitest must stay in control of their process; other test runners have an `uncaughtException` listener.
 * Their environment variables cannot be used for this check, because a process that a test starts inherits them.
 */
function isInsideTest(): boolean {
  return Symbol.for('$$jest-matchers-object') in globalThis || '__vitest_worker__' in globalThis;
}

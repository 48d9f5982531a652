/** The exit codes of errors that have been reported. `undefined` leaves the process's own. */
const exitCodes = new WeakMap<object, number | undefined>();

/**
 * If this error is left uncaught, ends the process with its code, so that Node does not print it a second time. A
 * monitor changes nothing for any other error, and stands back where the application has a handler of its own.
 */
export function exitQuietlyIfUncaught(error: unknown, exitCode: number | undefined): void {
  if (Object(error) !== error) return;
  exitCodes.set(error as object, exitCode);
  if (!process.listeners('uncaughtExceptionMonitor').includes(monitor)) process.on('uncaughtExceptionMonitor', monitor);
}

function monitor(error: Error): void {
  if (exitCodes.has(error) && process.listenerCount('uncaughtException') === 0) process.exit(exitCodes.get(error));
}

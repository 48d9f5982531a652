/** The exit codes of errors that have been reported. `undefined` leaves the process's own. */
const exitCodes = new WeakMap<object, number | undefined>();
/** The same for what is no object, such as a thrown text. Nothing frees those, so only the latest is kept. */
let latestPrimitive = new Map<unknown, number | undefined>();

/**
 * If this error is left uncaught, ends the process with its code, so that Node does not print it a second time. A
 * monitor changes nothing for any other error, and stands back where the application has a handler of its own.
 */
export function exitQuietlyIfUncaught(error: unknown, exitCode: number | undefined): void {
  if (isInsideTest()) return;
  if (Object(error) === error) exitCodes.set(error as object, exitCode);
  else latestPrimitive = new Map([[error, exitCode]]);
  if (!process.listeners('uncaughtExceptionMonitor').includes(monitor)) process.on('uncaughtExceptionMonitor', monitor);
}

function monitor(error: Error): void {
  const isHandled = process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
  const codes = Object(error) === error ? exitCodes : latestPrimitive;
  if (codes.has(error) && !isHandled) process.exit(codes.get(error));
}

/**
 * Under Jest and Vitest the process is theirs to end; other runners have a handler in place. Their variables would not
 * tell, because a process that a test starts inherits those.
 */
function isInsideTest(): boolean {
  return Symbol.for('$$jest-matchers-object') in globalThis || '__vitest_worker__' in globalThis;
}

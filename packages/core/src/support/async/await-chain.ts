// Async context tells which call started some code, but not whether that call waits for it: `void stop()` and
// `await stop()` look the same. The engine's async stack trace lists only the functions that are waiting.

/** A function that the engine passes to `then` when code waits for a promise. */
export type Waiter = (value: never) => unknown;

/** These are found in a trace by their names, which a minifier keeps only for the keys of an object. */
const frames = {
  async vernalMarkedWait<T>(promise: Promise<T>, onSettled: () => void): Promise<T> {
    try {
      return await promise;
    } finally {
      onSettled();
    }
  },
  async vernalProbe(report: (trace: string) => void): Promise<never> {
    return await reportTrace(report);
  },
};

/** Like `promise.finally(onSettled)`, and {@link countMarkedWaits} counts it. Nothing else should wait for `promise`. */
export function markedWait<T>(promise: Promise<T>, onSettled: () => void): Promise<T> {
  return frames.vernalMarkedWait(promise, onSettled);
}

/**
 * How many {@link markedWait}s are known to be held up by a waiter. There may be more, because a trace ends at a
 * callback and at a promise that is awaited twice. It is `Infinity` on an engine without async stack traces.
 */
export async function countMarkedWaits(waiter: Waiter): Promise<number> {
  // The probe never settles, so the waiter is not called. It only makes the trace continue where the waiter is.
  const trace = await new Promise<string>((report) => void frames.vernalProbe(report).then(waiter));
  return trace.includes('vernalProbe') ? trace.split('vernalMarkedWait').length - 1 : Infinity;
}

async function reportTrace(report: (trace: string) => void): Promise<never> {
  // A function that has just returned a promise begins to wait for it one microtask later.
  await Promise.resolve();
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.stackTraceLimit = Infinity;
  Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFunctionName()).join();
  report(String(new Error().stack));
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return new Promise(() => {});
}

/** One listener serves all calls, because Node.js warns of a leak when a signal has more than ten. */
const callbacksBySignal = new WeakMap<AbortSignal, Set<() => void>>();

/** The first `AbortSignal` among the arguments of a call, or in the `signal` of one of them. */
export function signalAmong(args: readonly unknown[]): AbortSignal | undefined {
  return args
    .flatMap((arg) => [arg, (arg as { signal?: unknown } | null | undefined)?.signal])
    .find((each) => each instanceof AbortSignal);
}

/** Calls a function when a signal aborts. Returns the function that cancels this. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  if (!callbacksBySignal.has(signal)) {
    callbacksBySignal.set(signal, new Set());
    signal.addEventListener('abort', callAll);
  }
  const callbacks = callbacksBySignal.get(signal)!.add(callback);
  return () => {
    if (!callbacks.delete(callback) || callbacks.size > 0) return;
    callbacksBySignal.delete(signal);
    signal.removeEventListener('abort', callAll);
  };
}

function callAll(this: AbortSignal): void {
  for (const callback of callbacksBySignal.get(this) ?? []) callback();
}

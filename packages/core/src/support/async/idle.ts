const watchers = new Set<() => void>();

/** Notifies only the newest watcher, which belongs to the innermost wait. That may let the outer waits continue. */
function wakeNewest(): void {
  [...watchers].at(-1)?.();
  // Node.js emits `beforeExit` again only if the event loop has had new work.
  setImmediate(() => {});
}

/**
 * Calls back when the process has nothing left to do and would exit, which proves that a pending promise will never
 * settle. Returns the function that stops watching.
 */
export function onIdle(callback: () => void): () => void {
  const stop = (): void => {
    if (watchers.delete(watcher) && watchers.size === 0) process.off('beforeExit', wakeNewest);
  };
  const watcher = (): void => {
    stop();
    callback();
  };
  if (watchers.size === 0) process.on('beforeExit', wakeNewest);
  watchers.add(watcher);
  return stop;
}

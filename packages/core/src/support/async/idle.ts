const watchers = new Set<() => void>();

/** Tells only the newest watcher, which knows best what is being waited for. The others may go on because of it. */
function wakeNewest(): void {
  [...watchers].at(-1)?.();
  // Node emits the event again only if the loop has had something to do.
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

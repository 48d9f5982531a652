/**
 * Listens for a signal only while the process has no other listener for it. Returns the function that stops listening.
 *
 * Checking for other listeners when the signal arrives would not be enough. Libraries such as signal-exit act only
 * when they are the last listener, so each side would leave the signal to the other.
 */
export function addFallbackListener(signal: NodeJS.Signals, listener: () => void): () => void {
  let isActive = true;

  function update(): void {
    const listeners = process.listeners(signal);
    const isWanted = isActive && listeners.every((each) => each === listener);
    if (isWanted === listeners.includes(listener)) return;
    if (isWanted) process.on(signal, listener);
    else process.off(signal, listener);
  }

  function onListenerAdded(event: string | symbol): void {
    // Node emits `newListener` before it adds the listener.
    if (event === signal) queueMicrotask(update);
  }

  function onListenerRemoved(event: string | symbol): void {
    if (event === signal) update();
  }

  update();
  process.on('newListener', onListenerAdded).on('removeListener', onListenerRemoved);
  return () => {
    isActive = false;
    process.off('newListener', onListenerAdded).off('removeListener', onListenerRemoved);
    update();
  };
}

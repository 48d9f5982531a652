const retainedTicks: object[] = [];

/**
 * Keeps `process.nextTick` fast. Node creates an object for each tick, and V8 discards the hidden class of those objects
 * if a full garbage collection finds none alive. From then on each tick takes five times as long, and an HTTP request
 * needs several. A start that logs a few lines and then loads a large library causes this, unless one tick is retained.
 */
export function keepTicksFast(): void {
  // Bun does not run on V8, and returns `process.stdin` from `executionAsyncResource()`.
  if (retainedTicks.length > 0 || 'bun' in process.versions) return;
  const { executionAsyncResource } = require('node:async_hooks') as typeof import('node:async_hooks');
  process.nextTick(() => retainedTicks.push(executionAsyncResource()));
}

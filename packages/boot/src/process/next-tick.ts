const kept: object[] = [];

/**
 * Keeps `process.nextTick` fast. Node makes an object for each tick, and V8 forgets the shape of those objects if a full
 * collection finds none alive. From then on each tick takes five times as long, and an HTTP request makes several.
 * A start that logs a few lines and then loads a large library brings about just that, unless one tick is held on to.
 */
export function keepTicksFast(): void {
  // Bun does not run on V8, and answers this call with `process.stdin`.
  if (kept.length > 0 || 'bun' in process.versions) return;
  const { executionAsyncResource } = require('node:async_hooks') as typeof import('node:async_hooks');
  process.nextTick(() => kept.push(executionAsyncResource()));
}

import { executionAsyncResource } from 'node:async_hooks';

// Vernal keeps `process.nextTick` fast in this way; see the next-tick workload. Without it, a baseline would be slower
// or not, depending on when its garbage happened to be collected.
process.nextTick(() => (globalThis.retainedTick = executionAsyncResource()));

/** Vernal's and Fastify's default. With Node's, a server would close the connections while others take their turn. */
export const KEEP_ALIVE_TIMEOUT = 72_000;

/** Tells the benchmark the port, answers each of its messages with the CPU time used so far, and ends with it. */
export function serve(port) {
  process.on('message', () => process.send(process.cpuUsage()));
  process.on('disconnect', () => process.exit());
  process.send({ port });
}

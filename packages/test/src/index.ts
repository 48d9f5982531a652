export { type ContextRun, ContextRunner } from './context-runner.js';
export type { LogLine } from './recording-logger.js';

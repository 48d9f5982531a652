export { type ContextRun, ContextRunner } from './context-runner.js';
export type { LogLine } from './recording-logger.js';
export { runAndRollBack } from './run-and-roll-back.js';
export { type Override, startTestContext, type TestContextOptions } from './start-test-context.js';

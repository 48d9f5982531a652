export { type ContextRun, ContextRunner } from './context-runner.js';
export type { LogLine } from './recording-logger.js';
export { type Override, startTestContext, type TestContextOptions } from './start-test-context.js';

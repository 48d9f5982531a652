// The analyzers that this package's manifest lists. A start that succeeds never loads them.
export { WebServerFailureAnalyzer } from './web/server/failure-analyzer.js';

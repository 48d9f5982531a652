// The analyzers that this package's manifest lists. A start that succeeds never loads them.
export { WebServerFailureAnalyzer } from './web/failure-analyzer.js';

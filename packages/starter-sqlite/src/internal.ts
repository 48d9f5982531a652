// What this package's manifest lists. None of it is promised to users.
export { SqliteFailureAnalyzer } from './failure-analyzer.js';

// What this package's manifest lists. None of it is promised to users.
export { SqliteFailureAnalyzer } from './database/failure-analyzer.js';

// What this package's manifest lists. None of it is promised to users.
export { RedisFailureAnalyzer } from './failure-analyzer.js';

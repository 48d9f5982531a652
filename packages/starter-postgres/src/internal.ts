// What this package's manifest lists. None of it is promised to users.
export { PostgresFailureAnalyzer } from './pool/failure-analyzer.js';

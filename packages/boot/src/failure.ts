// The code that explains failures. It is a separate bundle, so that a successful start never loads it.
export { analyze } from './failure/analyze.js';
export { ErasedTypeAnalyzer } from './failure/analyzers/erased-type.js';
export { FactoriesAnalyzer } from './failure/analyzers/factories.js';
export { MessageAnalyzer } from './failure/analyzers/message.js';
export { MissingBeanAnalyzer } from './failure/analyzers/missing-bean.js';
export { ScanAnalyzer } from './failure/analyzers/scan.js';
export { StartAnalyzer } from './failure/analyzers/start.js';
export { WiringAnalyzer } from './failure/analyzers/wiring.js';
export { render } from './failure/render.js';
export { AnalyzingExceptionReporter, ConsoleFailureReporter } from './failure/reporters.js';
export { findOriginal } from './failure/source/location-formatter.js';
export { SourceFiles } from './failure/source/source-files.js';

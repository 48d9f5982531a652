import type { FactoriesManifest } from '../../factories/manifest.js';
import type { FailureContext } from '../../api/failure-analyzer.js';
import type { SourceLocationFormatter } from '../source/location-formatter.js';

/** What boot's own analyzers receive in addition to the public context. */
export interface BuiltInContext extends FailureContext {
  /** The causes of the error that is being analyzed, outermost first. */
  readonly causes: readonly Error[];
  /** Whether the stack trace will be shown. */
  readonly debug: boolean;
  /** The packages that were discovered. */
  readonly manifests: readonly FactoriesManifest[];
  readonly formatter: SourceLocationFormatter;
}

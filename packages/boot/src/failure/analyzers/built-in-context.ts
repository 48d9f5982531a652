import type { FactoriesManifest } from '../../factories/manifest.js';
import type { FailureContext } from '../../api/failure-analyzer.js';
import type { SourceLocationFormatter } from '../source/location-formatter.js';

/** What boot's own analyzers receive on top of what every analyzer does. */
export interface BuiltInContext extends FailureContext {
  /** The rest of the chain, below the error in hand. */
  readonly causes: readonly Error[];
  /** Whether the stack trace will be shown. */
  readonly debug: boolean;
  /** The packages that were discovered. */
  readonly manifests: readonly FactoriesManifest[];
  readonly places: SourceLocationFormatter;
}

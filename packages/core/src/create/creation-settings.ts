import type { ApplicationStartup } from '../support/diagnostics/application-startup.js';
import type { Logger } from '../support/diagnostics/logger.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';

/** The settings of a context that creating and destroying beans needs. */
export interface CreationSettings {
  /** The context's own logger. */
  readonly logger: Logger;
  readonly getLogger: (name: string) => Logger;
  readonly warnings: StartupWarnings;
  /** Records how long each bean takes, if set. */
  readonly startup: ApplicationStartup | undefined;
  /** The milliseconds that each destroy hook may take. */
  readonly shutdownTimeout: number;
}

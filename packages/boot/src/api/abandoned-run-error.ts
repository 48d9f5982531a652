import { VernalError } from '@vernal/core';

/** When a listener throws it, the run ends with no failure event, no report and no exit code. */
export class AbandonedRunError extends VernalError {
  override readonly name = 'AbandonedRunError';
  readonly code = 'ABANDONED_RUN';

  constructor() {
    super('The run was abandoned.');
  }
}

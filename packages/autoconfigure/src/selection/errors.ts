import { VernalError } from '@vernal/boot';

/** The `before` and `after` options of auto-configurations form a cycle. */
export class AutoConfigurationCycleError extends VernalError {
  override readonly name = 'AutoConfigurationCycleError';
  readonly code = 'AUTO_CONFIGURATION_CYCLE';

  constructor(
    /** Each must come after the next, and the last after the first. */
    readonly members: readonly string[],
  ) {
    super(
      'Auto-configurations cannot be sorted, because each of these must come after the next: ' +
        `${[...members, members[0]].join(' -> ')}. Remove one "before" or "after".`,
    );
  }
}

/** Classes are excluded that are not among the application's auto-configurations. */
export class InvalidExclusionError extends VernalError {
  override readonly name = 'InvalidExclusionError';
  readonly code = 'INVALID_EXCLUSION';

  constructor(
    /** The names of the classes. */
    readonly classes: readonly string[],
  ) {
    super(
      `${classes.join(', ')} cannot be excluded: only an auto-configuration that a manifest lists, ` +
        'or that a configuration imports, can be.',
    );
  }
}

import { type BeanReference, describeBean } from './bean-reference.js';
import { VernalError } from '../../support/errors/vernal-error.js';

/** Bean conditions contradict each other: whichever beans are on, some condition says otherwise. */
export class ConditionLoopError extends VernalError {
  override readonly name = 'ConditionLoopError';
  readonly code = 'CONDITION_LOOP';

  constructor(
    /** Whether each one is on depends on the next, and the last on the first. */
    readonly loop: readonly BeanReference[],
  ) {
    const path = [...loop.map(describeBean), loop[0]?.label].join(' -> ');
    super(`Conditions contradict each other. Whether each of these is on depends on the next: ${path}.`);
  }
}

/** Two of the application's classes each offer a default that yields to the other's. */
export class RivalDefaultsError extends VernalError {
  override readonly name = 'RivalDefaultsError';
  readonly code = 'RIVAL_DEFAULTS';

  constructor(readonly rivals: readonly BeanReference[]) {
    super(
      `${rivals.map(describeBean).join(' and ')} each step aside for the other, and nothing says which wins. ` +
        'Remove the condition from one of them.',
    );
  }
}

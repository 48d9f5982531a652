import { type BeanReference, describeBean } from './bean-reference.js';
import { VernalError } from '../../support/errors/vernal-error.js';

/** Bean conditions contradict each other: no set of beans satisfies all of them. */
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

/** Two classes each declare a default that disables the other, and no order chooses between them. */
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

/** So many bean conditions depend on each other in one cycle that their combinations cannot all be checked. */
export class ConditionLimitError extends VernalError {
  override readonly name = 'ConditionLimitError';
  readonly code = 'CONDITION_LIMIT';

  constructor(
    /** The classes and methods in the cycle. */
    readonly members: readonly BeanReference[],
  ) {
    const examples = members.slice(0, 5).map(describeBean).join(', ');
    super(
      `The conditions of ${members.length} beans depend on each other, with too many combinations to check. ` +
        `Among them are ${examples}. Let a property or a profile decide some of them.`,
    );
  }
}

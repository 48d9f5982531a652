import type { Environment, Logger } from '@vernal/core';
import { inOneLine, oneError } from '@vernal/core/internal';
import type { BoundClass } from './bound-classes.js';
import { BoundInstance } from './bound-instance.js';
import { unknownKeysOf } from './unknown-keys.js';
import { validate } from './validate.js';

/** What the check for unknown keys can use. */
export interface Surroundings {
  readonly logger?: Logger | undefined;
  /** The classes that the same context binds. */
  readonly neighbours?: () => readonly BoundClass[];
}

/** Binds a class, validates it and checks its keys. Throws all that is wrong in one error. */
export function bindClass(
  environment: Environment,
  bound: BoundClass,
  { logger, neighbours }: Surroundings = {},
): object {
  const result = new BoundInstance(environment, bound);
  if (!result.complete) throw oneError(result.problems);
  const problems = [...result.problems, ...validate(result)];
  if (bound.strict || logger) {
    for (const unknown of unknownKeysOf(result, neighbours)) {
      if (bound.strict) problems.push(unknown);
      else logger?.warn(inOneLine(unknown.message));
    }
  }
  if (problems.length > 0) throw oneError(problems);
  return result.instance;
}

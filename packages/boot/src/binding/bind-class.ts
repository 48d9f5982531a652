import type { Environment, Logger } from '@vernal/core';
import { inOneLine, oneError } from '@vernal/core/internal';
import type { BoundClass } from './bound-classes.js';
import { BoundInstance } from './bound-instance.js';
import { unknownKeysOf } from './unknown-keys.js';
import { validate } from './validate.js';

/** The inputs of the check for unknown keys. */
export interface UnknownKeyOptions {
  readonly logger?: Logger | undefined;
  /** The classes that the same context binds. */
  readonly otherClasses?: () => readonly BoundClass[];
}

/** Binds and validates a class, and checks for unknown keys. Throws one error with all problems. */
export function bindClass(
  environment: Environment,
  bound: BoundClass,
  { logger, otherClasses }: UnknownKeyOptions = {},
): object {
  const result = new BoundInstance(environment, bound);
  if (!result.complete) throw oneError(result.problems);
  const problems = [...result.problems, ...validate(result)];
  if (bound.strict || logger) {
    for (const unknown of unknownKeysOf(result, otherClasses)) {
      if (bound.strict) problems.push(unknown);
      else logger?.warn(inOneLine(unknown.messageParts!));
    }
  }
  if (problems.length > 0) throw oneError(problems);
  return result.instance;
}

import type { BeanDefinition } from '../definitions/bean-definition.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanCreationError } from '../definitions/errors/runtime-errors.js';
import { InvalidDefinitionError } from '../definitions/errors/wiring-errors.js';
import { neededBy } from '../plan/needed-by.js';
import type { Creation } from './creation.js';

/** Wraps what a bean's own code threw, with the chain of beans that needed it. */
export function toCreationError(creation: Creation, error: unknown): unknown {
  if (error instanceof BeanCreationError || error instanceof InvalidDefinitionError) return error;
  const { creator, definition } = creation.holder;
  const requesters = new Set<BeanDefinition>();
  for (let each: Creation | undefined = creation; each; each = each.requester) requesters.add(each.holder.definition);
  const [outermost, ...rest] = [...requesters].reverse();
  // A start creates beans in registration order, so only the plan knows which other beans need this one.
  const pathFromRoot = creator.isStarting ? neededBy(creator.plan)(outermost!) : [outermost!.label];
  return new BeanCreationError(
    referTo(definition),
    creation.step,
    [...pathFromRoot, ...rest.map(({ label }) => label)],
    error,
  );
}

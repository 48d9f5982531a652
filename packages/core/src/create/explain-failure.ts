import type { BeanDefinition } from '../definitions/bean-definition.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanCreationError } from '../definitions/errors/runtime-errors.js';
import { InvalidDefinitionError } from '../definitions/errors/wiring-errors.js';
import { neededBy } from '../plan/needed-by.js';
import type { Creation } from './creation.js';

/** Wraps what a bean's own code threw, with the chain of beans that needed it. */
export function explainFailure(creation: Creation, error: unknown): unknown {
  if (error instanceof BeanCreationError || error instanceof InvalidDefinitionError) return error;
  const { creator, definition } = creation.slot;
  const requesters = new Set<BeanDefinition>();
  for (let each: Creation | undefined = creation; each; each = each.requester) requesters.add(each.slot.definition);
  const [outermost, ...rest] = [...requesters].reverse();
  // A start asks for beans in registration order, so only the plan knows who else was going to need this one.
  const lead = creator.isStarting ? neededBy(creator.plan)(outermost!) : [outermost!.label];
  return new BeanCreationError(referTo(definition), creation.step, [...lead, ...rest.map(({ label }) => label)], error);
}

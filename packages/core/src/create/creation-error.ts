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
  const path = [...pathFromRoot, ...rest.map(({ label }) => label)];
  return new BeanCreationError(referTo(definition), creation.step, path, error, adviceOnFields(creation, error));
}

/** A constructor that fails on `undefined` has often used an injected field. */
function adviceOnFields({ holder, step }: Creation, error: unknown): string | undefined {
  const { name, message } = Object(error) as Partial<Error>;
  if (step !== 'its constructor' || name !== 'TypeError' || !/undefined|not a function/.test(String(message)))
    return undefined;
  const fields = holder.plan.injections.flatMap(({ point }) => (typeof point === 'object' ? String(point.name) : []));
  if (fields.length === 0) return undefined;
  return (
    `Its injected fields (${fields.join(', ')}) are set only after the constructor. ` +
    'Take what the constructor needs as a parameter, or move that code to a @PostConstruct method.'
  );
}

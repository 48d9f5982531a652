import { isPromise } from '../support/async/promises.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { PlannedBean } from '../plan/planned-bean.js';
import { gather, instantiate, isFactoryMade, setFields } from './build.js';
import type { Creation, Steps } from './creation.js';
import { explainFailure } from './explain-failure.js';
import { initialize } from './initialize.js';
import type { Fetch } from './supply.js';

/**
 * Makes singletons whose fields form a cycle: constructs all, then sets their fields, then initialises each. They are
 * handed to one another unfinished, so a post-processor cannot replace one.
 */
export function* buildCircle(creation: Creation, circle: readonly PlannedBean[]): Steps<Map<BeanDefinition, unknown>> {
  const { creator } = creation.slot;
  const members = new Set(circle.map(({ definition }) => definition));
  const outside = circle.map(({ needs }) => needs.filter((definition) => !members.has(definition)));
  const inputs = yield* gather(creation, outside.flat());
  const beans = new Map<BeanDefinition, unknown>();
  const parts = circle.map(({ definition }, index) => {
    const own = inputs.splice(0, outside[index]!.length);
    const fetch: Fetch = (needed) => (members.has(needed) ? beans.get(needed) : own.shift()!.result);
    return { definition, slot: creator.slotOf(definition), fetch };
  });

  creator.checkOpen(creation.slot);
  try {
    for (const { definition, slot, fetch } of parts) {
      creation.slot = slot;
      const made = instantiate(creation, fetch);
      beans.set(definition, isPromise(made) && isFactoryMade(definition) ? yield made : made);
    }
    for (const { definition, slot, fetch } of parts) {
      creation.slot = slot;
      setFields(creation, beans.get(definition), fetch);
    }
    for (const { definition, slot } of parts) {
      creation.slot = slot;
      if ((yield* initialize(creation, beans.get(definition), undefined)) === beans.get(definition)) continue;
      creation.step = 'post-processing';
      throw new Error('it was replaced after other beans of its cycle had been given it. Break the cycle with lazy()');
    }
    return beans;
  } catch (error) {
    throw explainFailure(creation, error);
  }
}

/** The creation of one member, which takes its bean from the creation of the whole circle. */
export function* takeFromCircle(creation: Creation, whole: Creation): Steps {
  creation.awaiting = [whole];
  if (whole.state === 'new') yield whole;
  if (whole.state === 'failed') throw whole.result;
  if (whole.state !== 'done') yield whole.settled;
  return (whole.result as Map<BeanDefinition, unknown>).get(creation.slot.definition);
}

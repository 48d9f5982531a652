import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { PlannedBean } from '../plan/planned-bean.js';
import { createDependencies, instantiate, setFields, unwrapPrimitives } from './build.js';
import { promiseOfBean } from './awaiting.js';
import type { Creation, Steps } from './creation.js';
import { toCreationError } from './creation-error.js';
import { annotationPlanFor, applyAnnotations } from './interception/apply-annotations.js';
import { initialize } from './initialize.js';
import type { BeanGetter } from './dependency-value.js';

/**
 * Creates singletons whose fields form a cycle: constructs all, then sets their fields, then initialises each. They
 * receive each other before they are initialised, so a post-processor cannot replace one.
 */
export function* buildCycle(creation: Creation, cycle: readonly PlannedBean[]): Steps<Map<BeanDefinition, unknown>> {
  const { creator } = creation.holder;
  const members = new Set(cycle.map(({ definition }) => definition));
  const outside = cycle.map(({ needs }) => needs.filter((definition) => !members.has(definition)));
  const inputs = yield* createDependencies(creation, outside.flat());
  const beans = new Map<BeanDefinition, unknown>();
  const entries = cycle.map(({ definition }, index) => {
    const own = inputs.splice(0, outside[index]!.length);
    const getBean: BeanGetter = (needed) => (members.has(needed) ? beans.get(needed) : own.shift()!.result);
    return { definition, holder: creator.holderOf(definition), getBean };
  });

  creator.checkOpen(creation.holder);
  try {
    for (const { definition, holder, getBean } of entries) {
      creation.holder = holder;
      const made = instantiate(creation, getBean);
      const promise = promiseOfBean(made, definition, creator);
      beans.set(definition, promise ? yield promise : made);
      unwrapPrimitives(creation, beans.get(definition));
    }
    for (const { definition, holder, getBean } of entries) {
      creation.holder = holder;
      const bean = beans.get(definition);
      setFields(creation, bean, getBean);
      unwrapPrimitives(creation, bean);
      const annotations = annotationPlanFor(holder, bean);
      if (annotations) yield* applyAnnotations(creation, bean as object, annotations);
    }
    for (const { definition, holder } of entries) {
      creation.holder = holder;
      if ((yield* initialize(creation, beans.get(definition), undefined)) === beans.get(definition)) continue;
      creation.step = 'post-processing';
      throw new Error('it was replaced after other beans of its cycle had been given it. Break the cycle with lazy()');
    }
    return beans;
  } catch (error) {
    throw toCreationError(creation, error);
  }
}

/** The creation of one member of a cycle. It takes its bean from the creation of the whole cycle. */
export function* takeFromCycle(creation: Creation, cycleCreation: Creation): Steps {
  creation.awaiting = [cycleCreation];
  if (cycleCreation.state === 'new') yield cycleCreation;
  if (cycleCreation.state === 'failed') throw cycleCreation.result;
  if (cycleCreation.state !== 'done') yield cycleCreation.settled;
  return (cycleCreation.result as Map<BeanDefinition, unknown>).get(creation.holder.definition);
}

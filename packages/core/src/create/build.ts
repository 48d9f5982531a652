import { isPromise } from '../support/async/promises.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { FactoryBean } from '../definitions/callbacks.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { methodOf } from '../plan/dependency-descriptors.js';
import type { ScopeInstance } from './scopes/scope-instance.js';
import type { Class } from '../support/token.js';
import { interceptBeanMethods } from './bean-method-calls.js';
import { startBeanStep } from './bean-step.js';
import { callInCreation, type Creation, type Steps } from './creation.js';
import { explainFailure } from './explain-failure.js';
import { needsNoInitialization, findSubstitute, initialize, keep, postProcess } from './initialize.js';
import type { BeanHolder } from './bean-holder.js';
import { type Fetch, supply } from './supply.js';

/** The whole making of one bean. `home` is the scope instance that it lives in, unless it is a singleton or prototype. */
export function* build(creation: Creation, home: ScopeInstance | undefined): Steps {
  const { slot } = creation;
  const { creator, plan } = slot;
  const inputs = finishedInputsOf(slot) ?? (yield* gather(creation, plan.needs));
  let next = 0;
  const fetch: Fetch = () => inputs[next++]!.result;

  creator.checkOpen(slot);
  const step = startBeanStep(slot);
  try {
    const substitute = creator.processors.length > 0 ? yield* findSubstitute(creation) : undefined;
    if (substitute) return yield* postProcess(creation, 'postProcessAfterInitialization', substitute.bean);
    let bean = instantiate(creation, fetch);
    if (isPromise(bean) && isFactoryMade(plan.definition)) {
      slot.hasAsyncFactory = true;
      bean = yield bean;
    }
    if (returnsInjectedBean(plan.definition, bean, inputs)) return bean;
    if (typeof plan.injections.at(-1)?.point === 'object') setFields(creation, bean, fetch);
    return needsNoInitialization(slot, bean) ? keep(slot, bean) : yield* initialize(creation, bean, home);
  } catch (error) {
    throw explainFailure(creation, error);
  } finally {
    step?.end();
  }
}

/** The creations of a bean's dependencies, where all are singletons that exist. */
function finishedInputsOf({ plan, creator }: BeanHolder): Creation[] | undefined {
  const inputs = plan.needs.map((definition) => creator.slotOf(definition).creation);
  return inputs.every(isDone) ? inputs : undefined;
}

function isDone(creation: Creation | undefined): creation is Creation {
  return creation?.state === 'done';
}

/** Starts every dependency before waiting for any, so that independent async beans overlap. */
export function* gather(creation: Creation, needs: readonly BeanDefinition[]): Steps<Creation[]> {
  const { creator } = creation.slot;
  const inputs: Creation[] = [];
  for (const definition of needs) {
    const input = creator.request(creator.slotOf(definition), creation);
    inputs.push(input);
    if (input.state === 'done') continue;
    (creation.awaiting ??= []).push(input);
    if (input.state === 'new') yield input;
    if (input.state === 'failed') throw input.result;
  }
  if (creation.awaiting?.some(({ state }) => state !== 'done'))
    yield Promise.all(creation.awaiting.map(({ settled }) => settled));
  return inputs;
}

/** Calls the constructor or the factory. `fetch` is asked for the beans in `needs`, in order, up to those of fields. */
export function instantiate(creation: Creation, fetch: Fetch): unknown {
  const { creator, plan } = creation.slot;
  const { recipe, scope, label } = plan.definition;
  creation.step = recipe.kind === 'class' ? 'its constructor' : 'its factory';
  const args: unknown[] = [];
  let owner: object | undefined;
  plan.injections.forEach(({ point, dependency }) => {
    if (typeof point === 'object') return;
    const value = supply(dependency, fetch, creator.fetch);
    if (point === 'owner') owner = value as object;
    else if (typeof point === 'number') args.push(value);
  });

  switch (recipe.kind) {
    case 'class': {
      const instance = new (recipe.type as new (...args: unknown[]) => object)(...args);
      const hasBeanMethods = mergedMetadataOf(recipe.type).beanMethods.length > 0;
      return hasBeanMethods ? interceptBeanMethods(instance, recipe.type, creation.slot) : instance;
    }
    case 'method':
      return callInCreation(creation, methodOf(recipe.host, recipe.member, owner)!, owner ?? recipe.host, args);
    case 'factory':
      return callInCreation(creation, recipe.create, recipe, args);
    case 'product':
      return (owner as FactoryBean).getObject();
    case 'settings': {
      const bound =
        scope === 'singleton'
          ? plan.settings!
          : recipe.read(creator.context.environment, creator.settings.getLogger(label));
      return interceptBeanMethods(bound, bound.constructor as Class, creation.slot);
    }
    case 'foreign':
      return recipe.resolve();
    case 'instance':
      return recipe.value;
  }
}

/** Whether a promise from {@link instantiate} is the making of the bean, rather than the bean itself. */
export function isFactoryMade({ recipe }: BeanDefinition): boolean {
  return recipe.kind === 'method' || recipe.kind === 'factory' || recipe.kind === 'product';
}

/** Whether a factory returned one of its own dependencies, which has an owner already, and named no hook for it. */
function returnsInjectedBean(definition: BeanDefinition, bean: unknown, inputs: readonly Creation[]): boolean {
  if (!isFactoryMade(definition) || definition.initMethod || definition.destroyMethod) return false;
  return Object(bean) === bean && inputs.some(({ result }) => result === bean);
}

/** Injects the fields. */
export function setFields(creation: Creation, bean: unknown, fetch: Fetch): void {
  const { creator, plan } = creation.slot;
  for (const { point, dependency } of plan.injections) {
    if (typeof point !== 'object') continue;
    creation.step = `its field ${String(point.name)}`;
    const value = supply(dependency, fetch, creator.fetch);
    // An optional dependency that is absent leaves the field's own initial value.
    if (value !== undefined && bean !== undefined && bean !== null) point.access.set(bean, value);
  }
}

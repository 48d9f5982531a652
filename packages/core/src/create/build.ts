import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { FactoryBean } from '../definitions/callbacks.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import type { Injection } from '../plan/planned-bean.js';
import { dependencyDescriptorsOf, methodOf } from '../plan/dependency-descriptors.js';
import type { ScopeInstance } from './scopes/scope-instance.js';
import type { Class } from '../support/token.js';
import { isMadeByFactory, promiseOfBean } from './awaiting.js';
import { annotationPlanFor, applyAnnotations } from './interception/apply-annotations.js';
import { isLazyProxy } from './lazy-proxy.js';
import { interceptBeanMethods } from './bean-method-calls.js';
import type { StartupStep } from '../support/diagnostics/application-startup.js';
import { callInCreation, type Creation, type Steps } from './creation.js';
import { toCreationError } from './creation-error.js';
import { needsNoInitialization, findSubstitute, initialize, registerPlainBean, postProcess } from './initialize.js';
import type { BeanHolder } from './bean-holder.js';
import { type BeanGetter, dependencyValue } from './dependency-value.js';

/** All the steps that create one bean. `scopeInstance` is absent for a singleton or a prototype. */
export function* build(creation: Creation, scopeInstance: ScopeInstance | undefined): Steps {
  const { holder } = creation;
  const { creator, plan } = holder;
  const inputs = finishedDependenciesOf(holder) ?? (yield* createDependencies(creation, plan.needs));
  let next = 0;
  const getBean: BeanGetter = () => inputs[next++]!.result;

  creator.checkOpen(holder);
  const step = startBeanStep(holder);
  try {
    const substitute = creator.processors.length > 0 ? yield* findSubstitute(creation) : undefined;
    if (substitute) return yield* postProcess(creation, 'postProcessAfterInitialization', substitute.bean);
    let bean = instantiate(creation, getBean);
    const promise = promiseOfBean(bean, plan.definition, creator);
    if (promise) {
      holder.hasAsyncFactory = true;
      bean = yield promise;
    }
    if (returnsInjectedBean(plan.definition, bean, inputs)) {
      if (plan.annotations) creator.annotations.recordClass(plan.definition, undefined);
      return bean;
    }
    if (typeof plan.injections.at(-1)?.point === 'object') setFields(creation, bean, getBean);
    if (creation.injectedProxies) unwrapPrimitives(creation, bean);
    const annotations = annotationPlanFor(holder, bean);
    if (annotations) yield* applyAnnotations(creation, bean as object, annotations);
    return needsNoInitialization(holder, bean)
      ? registerPlainBean(holder, bean)
      : yield* initialize(creation, bean, scopeInstance);
  } catch (error) {
    throw toCreationError(creation, error);
  } finally {
    step?.end();
  }
}

/** Starts timing a bean that is created during the start, if steps are recorded. */
function startBeanStep({ id, definition, plan, creator }: BeanHolder): StartupStep | undefined {
  const { startup } = creator.settings;
  if (!startup || !creator.isStarting || definition.recipe.kind === 'instance') return undefined;
  const needs = plan.needs.flatMap((needed) => creator.holders.get(needed)?.id ?? []);
  return startup.start('bean', { bean: definition.label, id, needs });
}

/** The creations of a bean's dependencies, if all of them are singletons that already exist. */
function finishedDependenciesOf({ plan, creator }: BeanHolder): Creation[] | undefined {
  const inputs = plan.needs.map((definition) => creator.holderOf(definition).creation);
  return inputs.every(isDone) ? inputs : undefined;
}

function isDone(creation: Creation | undefined): creation is Creation {
  return creation?.state === 'done';
}

/** Starts every dependency before waiting for any, so that independent async beans overlap. */
export function* createDependencies(creation: Creation, needs: readonly BeanDefinition[]): Steps<Creation[]> {
  const { creator } = creation.holder;
  const inputs: Creation[] = [];
  for (const definition of needs) {
    const input = creator.request(creator.holderOf(definition), creation);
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

/** Calls the constructor or the factory. `getBean` is called for the beans in `needs`, in order, except for fields. */
export function instantiate(creation: Creation, getBean: BeanGetter): unknown {
  const { creator, plan } = creation.holder;
  const { recipe, scope } = plan.definition;
  creation.step = recipe.kind === 'class' ? 'its constructor' : 'its factory';
  const args: unknown[] = [];
  let owner: object | undefined;
  plan.injections.forEach((injection) => {
    const { point, dependency } = injection;
    if (typeof point === 'object') return;
    const value =
      dependency.kind === 'bean' ? getBean(dependency.definition) : injectedValue(creation, injection, getBean);
    if (point === 'owner') owner = value as object;
    else if (typeof point === 'number') args.push(value);
  });

  switch (recipe.kind) {
    case 'class': {
      const instance = new (recipe.type as new (...args: unknown[]) => object)(...args);
      const hasBeanMethods = mergedMetadataOf(recipe.type).beanMethods.length > 0;
      return hasBeanMethods ? interceptBeanMethods(instance, recipe.type, creation.holder) : instance;
    }
    case 'method':
      return callInCreation(creation, methodOf(recipe.host, recipe.member, owner)!, owner ?? recipe.host, args);
    case 'factory':
      return callInCreation(creation, recipe.create, recipe, args);
    case 'product':
      return (owner as FactoryBean).getObject();
    case 'settings': {
      const bound = (scope === 'singleton' && plan.settings) || recipe.read(recipe.type, creator.environment);
      return interceptBeanMethods(bound, bound.constructor as Class, creation.holder);
    }
    case 'foreign':
      return recipe.resolve();
    case 'instance':
      return recipe.value;
  }
}

/** The value for one parameter or field. */
function injectedValue(creation: Creation, { point, dependency }: Injection, getBean: BeanGetter): unknown {
  const { creator, definition } = creation.holder;
  const value = dependencyValue(dependency, getBean, creator);
  if (dependency.kind === 'proxy') {
    const declaredType = (): unknown =>
      dependencyDescriptorsOf(definition).find((each) => each.point === point)?.emitted;
    (creation.injectedProxies ??= []).push({ proxy: value as object, declaredType });
  }
  return value;
}

/** Makes the fields that hold a proxy give the value itself where that is a primitive or `null`. */
export function unwrapPrimitives(creation: Creation, bean: unknown): void {
  const { holder, injectedProxies } = creation;
  if (!injectedProxies) return;
  creation.injectedProxies = undefined;
  holder.creator.proxies.unwrapPrimitivesIn(bean, injectedProxies, holder.definition.label);
}

/** Whether a factory returned one of its own dependencies and named no hook. That bean is already managed. */
function returnsInjectedBean(definition: BeanDefinition, bean: unknown, inputs: readonly Creation[]): boolean {
  if (!isMadeByFactory(definition) || definition.initMethod || definition.destroyMethod) return false;
  return isLazyProxy(bean) || (Object(bean) === bean && inputs.some(({ result }) => result === bean));
}

/** Injects the fields. */
export function setFields(creation: Creation, bean: unknown, getBean: BeanGetter): void {
  for (const injection of creation.holder.plan.injections) {
    const { point, dependency } = injection;
    if (typeof point !== 'object') continue;
    creation.step = `its field ${String(point.name)}`;
    const value =
      dependency.kind === 'supplied' && dependency.getFor && bean
        ? dependency.getFor(point.access.get(bean))
        : injectedValue(creation, injection, getBean);
    // An optional dependency that is absent leaves the field's own initial value.
    if (value !== undefined && bean !== undefined && bean !== null) point.access.set(bean, value);
  }
}

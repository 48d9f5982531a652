import { isPromise } from '../async/promises.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type BeanPostProcessor, type FactoryBean, hasMethod } from '../definitions/callbacks.js';
import { methodOf } from '../plan/demands.js';
import type { ScopeInstance } from '../scopes/scope-instance.js';
import { callFactory, interceptBeanMethods } from './bean-method-calls.js';
import type { Creation, Steps } from './creation.js';
import { destroyHooksOf, initHooksOf } from './hooks.js';
import { type Fetch, supply } from './supply.js';

/** The whole making of one bean. `home` is the scope instance that it lives in, unless it is a singleton or prototype. */
export function* build(creation: Creation, home: ScopeInstance | undefined): Steps {
  const { slot } = creation;
  const { creator, plan } = slot;
  const inputs = yield* gather(creation, plan.needs);
  let next = 0;
  const fetch: Fetch = () => inputs[next++]!.result;

  creator.checkOpen(slot);
  const step = creator.startStep(slot);
  try {
    const substitute = creator.processors.length > 0 ? yield* findSubstitute(creation) : undefined;
    if (substitute) return yield* postProcess(creation, 'postProcessAfterInitialization', substitute.bean);
    let bean = instantiate(creation, fetch);
    if (isPromise(bean) && isFactoryMade(plan.definition)) {
      slot.hasAsyncFactory = true;
      bean = yield bean;
    }
    setFields(creation, bean, fetch);
    return yield* initialize(creation, bean, home);
  } catch (error) {
    throw creator.explain(creation, error);
  } finally {
    step?.end();
  }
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
  const { recipe, scope } = plan.definition;
  creation.step = recipe.kind === 'class' ? 'its constructor' : 'its factory';
  const args: unknown[] = [];
  let owner: object | undefined;
  for (const { point, wire } of plan.injections) {
    if (typeof point === 'object') break;
    const value = supply(wire, fetch, creator.fetch);
    if (point === 'owner') owner = value as object;
    else if (typeof point === 'number') args.push(value);
  }

  switch (recipe.kind) {
    case 'class':
      return interceptBeanMethods(
        new (recipe.type as new (...args: unknown[]) => object)(...args),
        recipe.type,
        creation.slot,
      );
    case 'method':
      return callFactory(creation, methodOf(recipe.host, recipe.member, owner)!, owner ?? recipe.host, args);
    case 'factory':
      return recipe.create(...(args as never[]));
    case 'product':
      return (owner as FactoryBean).getObject();
    case 'settings':
      return scope === 'singleton' ? plan.settings : creator.readSettings(plan.definition, recipe.read);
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

/** Injects the fields. */
export function setFields(creation: Creation, bean: unknown, fetch: Fetch): void {
  const { creator, plan } = creation.slot;
  for (const { point, wire } of plan.injections) {
    if (typeof point !== 'object') continue;
    creation.step = `its field ${String(point.name)}`;
    const value = supply(wire, fetch, creator.fetch);
    // An optional dependency that is absent leaves the field's own initial value.
    if (value !== undefined && bean !== undefined && bean !== null) point.access.set(bean as object, value);
  }
}

/** Takes a bean from its awareness callbacks to the last post-processor, and gives what others are to receive. */
export function* initialize(creation: Creation, original: unknown, home: ScopeInstance | undefined): Steps {
  const { slot } = creation;
  const { creator, definition } = slot;
  const { kind } = definition.recipe;
  // A factory may hand on a bean that the container already looks after.
  if (kind === 'instance' || kind === 'foreign' || (kind !== 'class' && creator.manages(original))) return original;
  if (kind === 'product') return yield* postProcess(creation, 'postProcessAfterInitialization', original);

  const isAware = makeAware(creation, original);
  const hasProcessors = creator.processors.length > 0;
  const prepared = hasProcessors ? yield* postProcess(creation, 'postProcessBeforeInitialization', original) : original;
  creation.step = 'its options';
  const initHooks = initHooksOf(prepared, definition);
  const destroyHooks = destroyHooksOf(original, definition);
  for (const { step, method } of initHooks) {
    creation.step = step;
    const result = method.call(prepared);
    if (isPromise(result)) yield result;
  }
  slot.isPlain = !isAware && !hasProcessors && initHooks.length === 0;
  // From here on the bean holds what it has opened, so it is destroyed even if a post-processor refuses it.
  creator.adopt({ slot, bean: original, hooks: destroyHooks }, home);
  return hasProcessors ? yield* postProcess(creation, 'postProcessAfterInitialization', prepared) : prepared;
}

function makeAware(creation: Creation, bean: unknown): boolean {
  const { creator, definition } = creation.slot;
  let isAware = false;
  if (hasMethod(bean, 'setBeanName')) {
    creation.step = 'setBeanName()';
    bean.setBeanName(definition.name);
    isAware = true;
  }
  if (hasMethod(bean, 'setApplicationContext')) {
    creation.step = 'setApplicationContext()';
    bean.setApplicationContext(creator.context);
    isAware = true;
  }
  return isAware;
}

function* findSubstitute(creation: Creation): Steps<{ bean: unknown } | undefined> {
  const { creator, definition } = creation.slot;
  if (definition.recipe.kind === 'foreign' || definition.recipe.kind === 'product') return undefined;
  for (const processor of creator.processors) {
    creation.step = stepOf(processor, 'postProcessBeforeInstantiation');
    const result = processor.postProcessBeforeInstantiation?.(definition.type, definition.name);
    const bean = isPromise(result) ? yield result : result;
    if (bean !== undefined && bean !== null) return { bean };
  }
  return undefined;
}

function* postProcess(
  creation: Creation,
  method: 'postProcessBeforeInitialization' | 'postProcessAfterInitialization',
  bean: unknown,
): Steps {
  const { creator, definition } = creation.slot;
  for (const processor of creator.processors) {
    creation.step = stepOf(processor, method);
    const result = processor[method]?.(bean, definition.name);
    const replacement = isPromise(result) && result !== bean ? yield result : result;
    if (replacement === null) break;
    if (replacement !== undefined) bean = replacement;
  }
  return bean;
}

function stepOf(processor: BeanPostProcessor, method: string): string {
  return `${processor.constructor.name}.${method}()`;
}

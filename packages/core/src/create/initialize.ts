import { type BeanPostProcessor, hasAnyCallback, hasMethod } from '../definitions/callbacks.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import type { ScopeInstance } from './scopes/scope-instance.js';
import { classOf } from '../support/token.js';
import { promiseOfHook, promiseOfProcessor } from './awaiting.js';
import { callInCreation, type Creation, type Steps } from './creation.js';
import { destroyHooksOf, initHooksOf } from './hooks.js';
import type { BeanHolder } from './bean-holder.js';
import { validateRuntimeType } from './runtime-type.js';

/** Whether a bean is ready once it is constructed, as most are: it has no hook, callback or post-processor. */
export function needsNoInitialization({ definition, creator }: BeanHolder, bean: unknown): boolean {
  const { recipe, initMethod, destroyMethod } = definition;
  if (recipe.kind !== 'class' || initMethod || destroyMethod || creator.processors.length > 0) return false;
  const { initHooks, destroyHooks } = mergedMetadataOf(classOf(bean));
  return initHooks.length + destroyHooks.length === 0 && !hasAnyCallback(bean as object);
}

/** The fast equivalent of {@link initialize} for a bean that {@link needsNoInitialization}. */
export function registerPlainBean(holder: BeanHolder, bean: unknown): unknown {
  holder.needsOnlyConstructor = true;
  if (holder.definition.scope === 'singleton') holder.creator.singletons.add((holder.original = bean));
  return bean;
}

/** Runs a bean's `Aware` callbacks, post-processors and init hooks. Returns the object that other beans receive. */
export function* initialize(creation: Creation, original: unknown, scopeInstance: ScopeInstance | undefined): Steps {
  const { holder } = creation;
  const { creator, definition } = holder;
  const { kind } = definition.recipe;
  if (kind === 'instance' || kind === 'foreign') return original;
  // A factory may return a bean that the container already manages.
  if (kind !== 'class' && creator.singletons.has(original)) return original;
  if (kind === 'product') return yield* postProcess(creation, 'postProcessAfterInitialization', original);

  const isAware = makeAware(creation, original);
  const hasProcessors = creator.processors.length > 0;
  const prepared = hasProcessors ? yield* postProcess(creation, 'postProcessBeforeInitialization', original) : original;
  creation.step = 'its options';
  const initHooks = initHooksOf(prepared, definition);
  const destroyHooks = destroyHooksOf(original, definition);
  for (const { step, method } of initHooks) {
    creation.step = step;
    const promise = promiseOfHook(callInCreation(creation, method, prepared), prepared, creator);
    if (promise) yield promise;
  }
  holder.needsOnlyConstructor = !isAware && !hasProcessors && initHooks.length === 0;
  // The bean may now hold resources, so it is destroyed even if a post-processor throws.
  const isSingleton = definition.scope === 'singleton';
  (isSingleton ? creator.singletons : scopeInstance)?.registerDisposal({ holder, bean: original, hooks: destroyHooks });
  if (isSingleton) {
    holder.original = original;
    validateRuntimeType(definition, original, creator.settings.logger);
  }
  if (!hasProcessors) return prepared;
  const exposed = yield* postProcess(creation, 'postProcessAfterInitialization', prepared);
  if (isSingleton) creator.singletons.add(exposed);
  return exposed;
}

function makeAware(creation: Creation, bean: unknown): boolean {
  const { creator, definition } = creation.holder;
  let isAware = false;
  if (hasMethod(bean, 'setBeanName')) {
    creation.step = 'setBeanName()';
    bean.setBeanName(definition.name);
    isAware = true;
  }
  if (hasMethod(bean, 'setApplicationContext')) {
    creation.step = 'setApplicationContext()';
    bean.setApplicationContext(creator.applicationContext);
    isAware = true;
  }
  return isAware;
}

/** The object that a post-processor supplies instead of building the bean, if any. */
export function* findSubstitute(creation: Creation): Steps<{ bean: unknown } | undefined> {
  const { creator, definition } = creation.holder;
  const { kind } = definition.recipe;
  if (kind === 'instance' || kind === 'foreign' || kind === 'product') return undefined;
  for (const processor of creator.processors) {
    creation.step = stepOf(processor, 'postProcessBeforeInstantiation');
    const result = processor.postProcessBeforeInstantiation?.(definition.type, definition.name);
    const promise = promiseOfProcessor(result);
    const bean = promise ? yield promise : result;
    if (bean !== undefined && bean !== null) return { bean };
  }
  return undefined;
}

/** Passes a bean through the post-processors, each of which may replace it. */
export function* postProcess(
  creation: Creation,
  method: 'postProcessBeforeInitialization' | 'postProcessAfterInitialization',
  bean: unknown,
): Steps {
  const { creator, definition } = creation.holder;
  for (const processor of creator.processors) {
    creation.step = stepOf(processor, method);
    const result = processor[method]?.(bean, definition.name);
    const promise = result === bean ? undefined : promiseOfProcessor(result);
    const replacement = promise ? yield promise : result;
    if (replacement === null) break;
    if (replacement !== undefined) bean = replacement;
  }
  return bean;
}

function stepOf(processor: BeanPostProcessor, method: string): string {
  return `${processor.constructor.name}.${method}()`;
}

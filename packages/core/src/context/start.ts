import type { Creation } from '../create/creation.js';
import type { BeanHolder } from '../create/bean-holder.js';
import { orderOfBean } from '../create/supply.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type BeanPostProcessor, hasMethod, isBeanPostProcessor } from '../definitions/callbacks.js';
import { declaredClassOf, methodHolderOf } from '../definitions/define.js';
import { ApplicationEventMulticaster } from '../definitions/contracts/application-listener.js';
import { subscriptionsOf } from './events/bean-listeners.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { sortByOrder } from '../definitions/order.js';
import type { Plan } from '../plan/planned-bean.js';
import type { ContextSettings } from './context-options.js';
import type { ContextInternals } from './context-internals.js';
import { timed } from './timed.js';

/** The third stage with Spring's steps around it: from bean post-processors to the last lifecycle bean. */
export async function start(parts: ContextInternals, plan: Plan): Promise<void> {
  const { settings, creator, events, watch, scopes } = parts;
  const slots = [...plan.keys()].map((definition) => creator.slotOf(definition));
  const isEager = ({ definition }: BeanHolder): boolean =>
    definition.scope === 'singleton' && !isLazy(definition, settings);
  creator.onStartFailure = ({ slot, result }) => isEager(slot) && watch.interrupt(result);

  await timed(settings, 'bean post-processors', () => installProcessors(parts, slots));
  if (parts.registry.findLocal(ApplicationEventMulticaster).length > 0) {
    const [creation] = await createAll(parts, [creator.slotOf(parts.choose(ApplicationEventMulticaster))]);
    events.multicaster = creation!.result as ApplicationEventMulticaster;
  }
  await timed(settings, 'singletons', () => createAll(parts, slots.filter(isEager)));
  await announceSingletons(parts, slots);
  const deliverHeldEvents = (): Promise<void> => events.release(subscriptionsOf(slots, scopes));
  await watch.perform(
    'a listener of an event that was published during the start',
    deliverHeldEvents,
    undefined,
    events.hasHeldEvents,
  );
  await timed(settings, 'lifecycles', () => parts.lifecycles.start(slots));
  creator.onStartFailure = undefined;
}

/** Whether a bean waits until it is needed. One that the container itself has to call never does. */
export function isLazy(definition: BeanDefinition, { lazyInitialization }: ContextSettings): boolean {
  if (!(definition.lazy ?? lazyInitialization) || definition.recipe.kind === 'instance') return false;
  if ((definition.phase ?? mergedMetadataOf(declaredClassOf(definition)).phase) !== undefined) return false;
  return definition.lazy === true || !hasMethod(methodHolderOf(definition), 'afterSingletonsInstantiated');
}

/** Starts each creation before waiting for any. */
async function createAll({ creator, watch }: ContextInternals, slots: readonly BeanHolder[]): Promise<Creation[]> {
  const creations: Creation[] = [];
  await watch.waitFor('beans', () => {
    slots.forEach((slot) => creator.state === 'open' && creations.push(creator.start(slot)));
    const unfinished = creations.filter(({ state }) => state !== 'done');
    return unfinished.length > 0 && Promise.all(unfinished.map(({ settled }) => settled));
  });
  return creations;
}

/** One bean under two definitions is told once. */
async function announceSingletons({ watch }: ContextInternals, slots: readonly BeanHolder[]): Promise<void> {
  const told = new Set<unknown>();
  for (const { creation, definition, isReady } of slots) {
    const bean = creation?.result;
    if (!isReady || !hasMethod(bean, 'afterSingletonsInstantiated') || told.has(bean)) continue;
    told.add(bean);
    await watch.perform('afterSingletonsInstantiated()', () => bean.afterSingletonsInstantiated(), definition);
  }
}

/** Each takes effect as soon as it exists, so it sees the later ones and their dependencies. */
async function installProcessors(parts: ContextInternals, slots: readonly BeanHolder[]): Promise<void> {
  const { creator, settings } = parts;
  const found = slots.filter(({ definition }) => isBeanPostProcessor(methodHolderOf(definition)));
  if (found.length === 0) return;
  const existing = new Set(slots.filter(({ isReady }) => isReady));
  const added = creator.processors;
  const installed: { bean: BeanPostProcessor; order: number }[] = [];
  for (const slot of sortByOrder(found, ({ definition }) => orderOfBean(definition, undefined))) {
    const bean = (await createAll(parts, [slot]))[0]!.result as BeanPostProcessor;
    installed.push({ bean, order: orderOfBean(slot.definition, bean) });
    creator.processors = [...added, ...sortByOrder(installed, ({ order }) => order).map((each) => each.bean)];
  }
  for (const slot of slots) {
    const { label, recipe } = slot.definition;
    if (!slot.isReady || existing.has(slot) || found.includes(slot) || recipe.kind === 'instance') continue;
    if (recipe.kind === 'class' && mergedMetadataOf(recipe.type).beanMethods.length > 0) continue;
    settings.logger.warn(
      `${label} was created for a bean post-processor, so not every post-processor has seen it. Use provider() there.`,
    );
  }
}

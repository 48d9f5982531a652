import { promiseOfHook } from '../../create/awaiting.js';
import type { Creation } from '../../create/creation.js';
import type { BeanHolder } from '../../create/bean-holder.js';
import { orderOfBean } from '../../create/dependency-value.js';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { type BeanPostProcessor, hasMethod, isBeanPostProcessor } from '../../definitions/callbacks.js';
import { declaredClassOf, methodHolderOf } from '../../definitions/define.js';
import { ApplicationEventMulticaster } from '../../definitions/contracts/application-listener.js';
import { subscriptionsOf } from '../events/bean-listeners.js';
import { mergedMetadataOf } from '../../definitions/declarations/merged-metadata.js';
import { sortByOrder } from '../../definitions/order.js';
import type { Token } from '../../support/token.js';
import type { Plan } from '../../plan/planned-bean.js';
import type { ContextSettings } from '../context-settings.js';
import type { Registry } from '../../definitions/registry.js';
import type { ScopeRegistry } from '../../create/scopes/scope-registry.js';
import type { BeanCreator } from '../../create/bean-creator.js';
import type { EventBus } from '../events/event-bus.js';
import type { StartupMonitor } from './startup-monitor.js';
import type { LifecycleProcessor } from '../lifecycle-processor.js';

/** The components of a context that create and start its beans. */
export interface StartInputs {
  readonly settings: ContextSettings;
  readonly registry: Registry;
  readonly scopes: ScopeRegistry;
  readonly creator: BeanCreator;
  readonly events: EventBus;
  readonly monitor: StartupMonitor;
  readonly lifecycleProcessor: LifecycleProcessor;
  readonly selectDefinition: (key: Token | string) => BeanDefinition;
}

/** The second half of `refresh()`: installs the bean post-processors, creates the singletons and starts lifecycle beans. */
export async function startBeans(inputs: StartInputs, plan: Plan): Promise<void> {
  const { settings, creator, events, monitor, scopes } = inputs;
  const holders = [...plan.keys()].map((definition) => creator.holderOf(definition));
  const isEager = ({ definition }: BeanHolder): boolean =>
    definition.scope === 'singleton' && !isLazy(definition, settings);
  creator.onStartFailure = ({ holder, result }) => isEager(holder) && monitor.interrupt(result);

  await monitor.phase('bean post-processors', () => installProcessors(inputs, holders));
  if (inputs.registry.findLocal(ApplicationEventMulticaster).length > 0) {
    const [creation] = await createAll(inputs, [
      creator.holderOf(inputs.selectDefinition(ApplicationEventMulticaster)),
    ]);
    events.multicaster = creation!.result as ApplicationEventMulticaster;
  }
  await monitor.phase('singletons', () => createAll(inputs, holders.filter(isEager)));
  await notifySingletonsReady(inputs, holders);
  const deliverHeldEvents = (): Promise<void> => events.release(subscriptionsOf(holders, scopes));
  await monitor.perform('a listener of an event that was published during the start', deliverHeldEvents, {
    followAwaits: events.hasHeldEvents,
  });
  await monitor.phase('lifecycles', () => inputs.lifecycleProcessor.start(holders));
  creator.onStartFailure = undefined;
}

/** Whether a bean is created only on first use. A bean that the container has to call during the start never is. */
export function isLazy(definition: BeanDefinition, { lazyInitialization }: ContextSettings): boolean {
  if (!(definition.lazy ?? lazyInitialization) || definition.recipe.kind === 'instance') return false;
  if ((definition.phase ?? mergedMetadataOf(declaredClassOf(definition)).phase) !== undefined) return false;
  return definition.lazy === true || !hasMethod(methodHolderOf(definition), 'afterSingletonsInstantiated');
}

/** Starts each creation before waiting for any. */
async function createAll({ creator, monitor }: StartInputs, holders: readonly BeanHolder[]): Promise<Creation[]> {
  const creations: Creation[] = [];
  await monitor.waitFor('beans', () => {
    holders.forEach((holder) => {
      if (creator.state === 'open') creations.push(creator.start(holder));
    });
    const unfinished = creations.filter(({ state }) => state !== 'done');
    return unfinished.length > 0 && Promise.all(unfinished.map(({ settled }) => settled));
  });
  return creations;
}

/** Calls `afterSingletonsInstantiated`, once for each object even if it has two definitions. */
async function notifySingletonsReady({ monitor, creator }: StartInputs, holders: readonly BeanHolder[]): Promise<void> {
  const notified = new Set<unknown>();
  for (const { creation, definition, isReady } of holders) {
    const bean = creation?.result;
    if (!isReady || !hasMethod(bean, 'afterSingletonsInstantiated') || notified.has(bean)) continue;
    notified.add(bean);
    await monitor.perform(
      'afterSingletonsInstantiated()',
      () => promiseOfHook(bean.afterSingletonsInstantiated(), bean, creator),
      { definition },
    );
  }
}

/** Each post-processor is installed as soon as it exists, so it processes the later ones and their dependencies. */
async function installProcessors(inputs: StartInputs, holders: readonly BeanHolder[]): Promise<void> {
  const { creator, settings } = inputs;
  const found = holders.filter(({ definition }) => isBeanPostProcessor(methodHolderOf(definition)));
  if (found.length === 0) return;
  const existing = new Set(holders.filter(({ isReady }) => isReady));
  const added = creator.processors;
  const installed: { bean: BeanPostProcessor; order: number }[] = [];
  for (const holder of sortByOrder(found, ({ definition }) => orderOfBean(definition, undefined))) {
    const bean = (await createAll(inputs, [holder]))[0]!.result as BeanPostProcessor;
    installed.push({ bean, order: orderOfBean(holder.definition, bean) });
    creator.processors = [...added, ...sortByOrder(installed, ({ order }) => order).map((each) => each.bean)];
  }
  for (const holder of holders) {
    const { label, recipe } = holder.definition;
    if (!holder.isReady || existing.has(holder) || found.includes(holder) || recipe.kind === 'instance') continue;
    if (recipe.kind === 'class' && mergedMetadataOf(recipe.type).beanMethods.length > 0) continue;
    settings.logger.warn(
      `${label} was created for a bean post-processor, so not every post-processor has seen it. Use provider() there.`,
    );
  }
}

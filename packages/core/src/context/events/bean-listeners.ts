import { promiseOfHook } from '../../create/awaiting.js';
import type { BeanHolder } from '../../create/bean-holder.js';
import { orderOfBean } from '../../create/dependency-value.js';
import { hasMethod } from '../../definitions/callbacks.js';
import { declaredClassOf, methodHolderOf } from '../../definitions/define.js';
import { mergedMetadataOf } from '../../definitions/declarations/merged-metadata.js';
import type { ScopeRegistry } from '../../create/scopes/scope-registry.js';
import { mayReturnPromise } from '../../support/async/promises.js';
import { type Class, classOf } from '../../support/token.js';
import { type ApplicationListener, isEventOf } from '../../definitions/contracts/application-listener.js';
import type { Subscription } from './event-bus.js';

/** The listeners among a context's beans. A lazy or scoped bean is created when an event for it arrives. */
export function subscriptionsOf(holders: Iterable<BeanHolder>, scopes: ScopeRegistry): Subscription[] {
  const subscriptions: Subscription[] = [];
  const seen = new Set<unknown>();
  for (const holder of holders) {
    const { definition } = holder;
    const instance = holder.isReady ? (holder.original ?? holder.creation!.result) : undefined;
    const { listenerMethods, events } = mergedMetadataOf(classOf(instance) ?? declaredClassOf(definition));
    const isListener = hasMethod(instance ?? methodHolderOf(definition), 'onApplicationEvent');
    if ((!isListener && listenerMethods.length === 0) || definition.recipe.kind === 'foreign' || seen.has(instance))
      continue;
    if (instance) seen.add(instance);

    const order = orderOfBean(definition, instance);
    for (const { events, access, isPrivate, order: own } of listenerMethods) {
      const call = (exposed: object, event: object): unknown => {
        const bean = isPrivate ? ((holder.original as object | undefined) ?? exposed) : exposed;
        return (access.get(bean) as (event: object) => unknown).call(bean, event);
      };
      const mayBeAsync = !instance || mayReturnPromise(access.get(instance));
      subscriptions.push({ ...subscribe(holder, scopes, events, call), order: own ?? order, mayBeAsync });
    }
    if (isListener && !listenerMethods.some(({ name }) => name === 'onApplicationEvent')) {
      const mayBeAsync = !instance || mayReturnPromise(Reflect.get(instance, 'onApplicationEvent'));
      subscriptions.push({ ...subscribe(holder, scopes, events, callListener), order, mayBeAsync });
    }
  }
  return subscriptions;
}

function callListener(bean: object, event: object): unknown {
  return (bean as ApplicationListener).onApplicationEvent(event);
}

function subscribe(
  holder: BeanHolder,
  scopes: ScopeRegistry,
  events: readonly Class[] | undefined,
  call: (bean: object, event: object) => unknown,
): Pick<Subscription, 'listener' | 'wants'> {
  const { creator } = holder;
  const { scope } = holder.definition;
  const isReachable = (): boolean =>
    scope === 'singleton'
      ? !holder.isDestroyed && (holder.isReady || creator.state === 'open')
      : scope === 'prototype' || scopes.isActive(scope);
  const onApplicationEvent = (event: object): unknown => {
    // An earlier listener may have closed the context or the scope.
    if (!isReachable()) return undefined;
    const creation = creator.start(holder);
    const deliver = (): unknown => promiseOfHook(call(creation.result as object, event), creation.result, creator);
    return creation.state === 'done' ? deliver() : creation.settled.then(deliver);
  };
  return { listener: { onApplicationEvent }, wants: (event) => isEventOf(events, event) && isReachable() };
}

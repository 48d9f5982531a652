import type { BeanDefinition } from '../definitions/bean-definition.js';
import { declaredOrderOf } from '../definitions/define.js';
import { LOWEST_PRECEDENCE, ORDER, orderOf, sortByOrder } from '../definitions/order.js';
import { type ResolvedDependency, withoutRepeatedObjects } from '../plan/planned-bean.js';
import type { BeanProxies } from './bean-proxies.js';
import { isLazyProxy } from './lazy-proxy.js';

/** Gives the instance of a bean. */
export type BeanGetter = (definition: BeanDefinition) => unknown;

/** How providers and proxies reach their beans after injection. */
export interface DeferredLookup {
  readonly getBean: BeanGetter;
  readonly proxies: BeanProxies;
}

/** The value to inject. `now` gives the beans that it holds directly. */
export function dependencyValue(dependency: ResolvedDependency, now: BeanGetter, later: DeferredLookup): unknown {
  switch (dependency.kind) {
    case 'bean':
      return now(dependency.definition);
    case 'supplied':
      return dependency.get();
    case 'provider':
      return () => dependencyValue(dependency.of, later.getBean, later);
    case 'proxy': {
      const { of: target, type } = dependency;
      if (target.kind === 'bean') return later.proxies.forBean(target.definition, type);
      const shape = target.kind === 'list' ? 'array' : typeof type === 'function' ? type : 'unknown';
      return later.proxies.forValue(() => dependencyValue(target, later.getBean, later), shape);
    }
    case 'list': {
      const items = dependency.items.map(({ definition, dependency: item }) => {
        const bean = dependencyValue(item, now, later);
        // A proxy is not asked for its order, since its scope may not be open.
        return { bean, order: orderOfBean(definition, isLazyProxy(bean) ? undefined : bean) };
      });
      const beans = sortByOrder(items, ({ order }) => order).map(({ bean }) => bean);
      return dependency.isDistinct ? withoutRepeatedObjects(beans) : beans;
    }
  }
}

/** The order of a bean: that of its `@Bean` method, else its own, else that of its declared class. */
export function orderOfBean(definition: BeanDefinition, bean: unknown): number {
  if (definition.order !== undefined) return definition.order;
  const own = orderOf(bean);
  return own !== LOWEST_PRECEDENCE || ORDER in Object(bean) ? own : (declaredOrderOf(definition) ?? own);
}

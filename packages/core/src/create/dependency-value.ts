import type { BeanDefinition } from '../definitions/bean-definition.js';
import { declaredOrderOf } from '../definitions/define.js';
import { LOWEST_PRECEDENCE, ORDER, orderOf, sortByOrder } from '../definitions/order.js';
import type { ResolvedDependency } from '../plan/planned-bean.js';
import { createLazyProxy } from './lazy-proxy.js';

/** Gives the instance of a bean. */
export type BeanGetter = (definition: BeanDefinition) => unknown;

/** The value to inject. `now` gives the beans that it holds, and `later` those behind a provider or a proxy. */
export function dependencyValue(dependency: ResolvedDependency, now: BeanGetter, later: BeanGetter): unknown {
  switch (dependency.kind) {
    case 'bean':
      return now(dependency.definition);
    case 'supplied':
      return dependency.get();
    case 'provider':
      return () => dependencyValue(dependency.of, later, later);
    case 'proxy': {
      const getBean = (): unknown => dependencyValue(dependency.of, later, later);
      const { scope = 'singleton' } = dependency.of.kind === 'bean' ? dependency.of.definition : {};
      return createLazyProxy(scope === 'singleton' || scope === 'prototype' ? once(getBean) : getBean, dependency.type);
    }
    case 'list': {
      const items = dependency.items.map(({ definition, dependency: item }) => {
        const bean = dependencyValue(item, now, later);
        // A proxy is not asked for its order, since its scope may not be open.
        return { bean, order: orderOfBean(definition, item.kind === 'bean' ? bean : undefined) };
      });
      return sortByOrder(items, ({ order }) => order).map(({ bean }) => bean);
    }
  }
}

/** The order of a bean: that of its `@Bean` method, else its own, else that of its declared class. */
export function orderOfBean(definition: BeanDefinition, bean: unknown): number {
  if (definition.order !== undefined) return definition.order;
  const own = orderOf(bean);
  return own !== LOWEST_PRECEDENCE || ORDER in Object(bean) ? own : (declaredOrderOf(definition) ?? own);
}

function once(getBean: () => unknown): () => unknown {
  let box: { value: unknown } | undefined;
  return () => (box ??= { value: getBean() }).value;
}

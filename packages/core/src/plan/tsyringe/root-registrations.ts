import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { builtClassOf } from '../../definitions/define.js';
import type { Registry } from '../../definitions/registry.js';
import { reachable } from '../../support/graph/paths.js';
import { type Class, isToken } from '../../support/token.js';
import type { TsyringeContainer } from './container-type.js';
import { parameterTokensOf, type Registration, registrationsOf, tokensUsedBy } from './internals.js';

/** Relates the registrations in tsyringe's root container to a context's beans. */
export class RootRegistrations {
  constructor(
    readonly root: TsyringeContainer,
    readonly registry: Registry,
  ) {}

  /** The root's registrations of a token, oldest first. */
  of(token: unknown): readonly Registration[] {
    return registrationsOf(this.root, token);
  }

  /** The beans that are used for a token. A default name can match a string token by accident, so the root's wins. */
  beansFor(token: unknown): readonly BeanDefinition[] {
    if (!isToken(token) && typeof token !== 'string') return [];
    const beans = this.registry.find(token);
    return typeof token === 'string' && !beans[0]?.isNameGiven && this.of(token).length > 0 ? [] : beans;
  }

  /** The one bean that the context builds from exactly this class. */
  beanOfClass(type: unknown): BeanDefinition | undefined {
    if (typeof type !== 'function') return undefined;
    const beans = this.registry.find(type as Class).filter((bean) => builtClassOf(bean) === type);
    return beans.length === 1 ? beans[0] : undefined;
  }

  /** The bean that a registration refers to, because its class has been moved to the context. */
  beanBehind({ provider: { useClass, useToken } }: Registration): BeanDefinition | undefined {
    if (useToken === undefined) return this.beanOfClass(useClass);
    const beans = this.beansFor(useToken);
    if (beans.length > 0) return beans.length === 1 ? beans[0] : undefined;
    const last = this.of(useToken).at(-1);
    return last && this.beanBehind(last);
  }

  /** What a registration adds to a list that also holds `beans`: the bean that has replaced it, or else itself. */
  listItemFor(registration: Registration, beans: readonly BeanDefinition[]): BeanDefinition | Registration {
    const { useClass } = registration.provider;
    return this.beanBehind(registration) ?? beans.find(({ type }) => type && type === useClass) ?? registration;
  }

  /** The beans that resolving these registrations of a token asks for, directly or through other tsyringe classes. */
  beansUsedBy(registrations: readonly Registration[], token: unknown): BeanDefinition[] {
    const start = registrations.flatMap((registration) => tokensUsedBy(registration, token));
    const tokens = reachable(start, (each) => {
      if (this.beansFor(each).length > 0) return [];
      const registered = this.of(each);
      return registered.length > 0 ? registered.flatMap((it) => tokensUsedBy(it, each)) : parameterTokensOf(each);
    });
    return [...tokens].flatMap((each) => this.beansFor(each));
  }
}

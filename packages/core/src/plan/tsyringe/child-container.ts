import type { InjectionToken as TsyringeToken } from 'tsyringe';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { tokensOf } from '../../definitions/define.js';
import type { Registry } from '../../definitions/registry.js';
import type { Token } from '../../support/token.js';
import { withoutRepeatedObjects } from '../planned-bean.js';
import type { TsyringeContainer } from './container-type.js';
import { internalsOf, type Registration, registrationsOf, resolveRegistration } from './internals.js';
import type { RootRegistrations } from './root-registrations.js';

/** How the bridge reaches a context's beans. */
export interface BeanSource {
  /** The definition that a lookup chooses. It throws if the lookup is ambiguous. */
  choose(key: Token | string): BeanDefinition;
  instanceOf(definition: BeanDefinition): unknown;
  isClosed(): boolean;
}

/** The containers that {@link createChildContainer} has made. */
export const childContainers = new WeakSet<object>();

/**
 * Creates a child of the root container in which every bean resolves. `onFirstUse` is called before the child resolves
 * a registration that has no instance yet.
 */
export function createChildContainer(
  registrations: RootRegistrations,
  beans: BeanSource,
  onFirstUse: (registration: Registration) => void,
): TsyringeContainer {
  const child = registrations.root.createChildContainer();
  const internals = internalsOf(child);
  childContainers.add(child);

  // tsyringe would otherwise dispose a root singleton with whichever child resolved it first.
  const { disposables } = internalsOf(registrations.root);
  internals.disposables = { add: (instance) => disposables.add(instance), forEach() {} };

  // A registration of a class that is now a bean gives that bean, and not a second instance.
  const resolve = internals.resolveRegistration.bind(child);
  internals.resolveRegistration = (registration, context) => {
    const bean = registrations.beanOfClass(registration.provider.useClass);
    if (bean) return beans.instanceOf(bean);
    if (registration.instance === undefined) onFirstUse(registration);
    return resolve(registration, context);
  };

  inheritInterceptors(child, registrations.root);
  for (const key of keysOf(registrations.registry)) registerBeans(child, key, registrations, beans);
  return child;
}

/** tsyringe calls only the `beforeResolution` and `afterResolution` callbacks of the container that is asked. */
function inheritInterceptors(child: TsyringeContainer, root: TsyringeContainer): void {
  const [own, inherited] = [internalsOf(child), internalsOf(root)];
  const before = own.executePreResolutionInterceptor.bind(child);
  const after = own.executePostResolutionInterceptor.bind(child);
  own.executePreResolutionInterceptor = (token, kind) => {
    inherited.executePreResolutionInterceptor(token, kind);
    before(token, kind);
  };
  own.executePostResolutionInterceptor = (token, result, kind) => {
    after(token, result, kind);
    inherited.executePostResolutionInterceptor(token, result, kind);
  };
}

function keysOf(registry: Registry | undefined): Set<Token | string> {
  if (!registry) return new Set();
  const own = [...registry.definitions].flatMap((each) => [...tokensOf(each), each.name, ...each.aliases]);
  return new Set([...own, ...keysOf(registry.parent)]);
}

/** `resolveAll` uses every registration, and `resolve` only the last. For `resolve`, each gives the preferred bean. */
function registerBeans(
  child: TsyringeContainer,
  key: Token | string,
  registrations: RootRegistrations,
  beans: BeanSource,
): void {
  const token = key as TsyringeToken;
  const definitions = registrations.beansFor(key);
  if (definitions.length === 0) return;

  // A child's registrations hide the root's. If one of those is container-scoped, tsyringe has already copied them.
  const inRoot = registrationsOf(child, key).length > 0 ? [] : registrations.of(key);
  const items = new Set([...inRoot.map((each) => registrations.listItemFor(each, definitions)), ...definitions]);
  const valueOf = (item: BeanDefinition | Registration): unknown =>
    'provider' in item ? resolveRegistration(child, item) : beans.instanceOf(item);

  let wantsOne = false;
  child.beforeResolution(token, (_, kind) => (wantsOne = kind === 'Single'));
  for (const item of items) child.register(token, { useFactory: () => valueOf(wantsOne ? beans.choose(key) : item) });
  if (registrations.of(key).length === 0) return;
  // A factory in the root may return one of the beans.
  child.afterResolution(token, (_, result, kind) => {
    if (kind === 'All') (result as unknown[]).splice(0, Infinity, ...withoutRepeatedObjects(result as unknown[]));
  });
}

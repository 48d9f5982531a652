import type { BeanDefinition } from '../definitions/bean-definition.js';
import { hasMethod } from '../definitions/callbacks.js';
import type { MemberDeclaration } from '../definitions/declarations/declaration.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { classOf } from '../support/token.js';

/** A method of a bean that the container calls with no arguments. */
export interface Hook {
  /** Such as `connect()`. */
  readonly step: string;
  readonly method: () => unknown;
}

/** `@PostConstruct` methods, superclass first, then `afterPropertiesSet`, then the named method. Each runs once. */
export function initHooksOf(bean: unknown, { initMethod }: BeanDefinition): Hook[] {
  const hooks = decorated(bean, mergedMetadataOf(classOf(bean)).initHooks);
  addIfPresent(hooks, bean, 'afterPropertiesSet');
  if (initMethod) addNamed(hooks, bean, initMethod, 'initMethod');
  return hooks;
}

/** `@PreDestroy` methods, subclass first, then the disposal symbol, then the named or inferred method. Each runs once. */
export function destroyHooksOf(bean: unknown, { destroyMethod, recipe }: BeanDefinition): Hook[] {
  const hooks = decorated(bean, mergedMetadataOf(classOf(bean)).destroyHooks).reverse();
  const isDisposable = addIfPresent(hooks, bean, Symbol.asyncDispose) || addIfPresent(hooks, bean, Symbol.dispose);
  if (destroyMethod) {
    addNamed(hooks, bean, destroyMethod, 'destroyMethod');
  } else if (destroyMethod === undefined && !isDisposable && (recipe.kind === 'method' || recipe.kind === 'factory')) {
    // A method that takes an argument, such as a ticket service's close(id), is not a destroy hook.
    const inferred = ['close', 'shutdown'].find((name) => hasMethod(bean, name) && bean[name]!.length === 0);
    if (inferred) addIfPresent(hooks, bean, inferred);
  }
  return hooks;
}

function decorated(bean: unknown, members: readonly MemberDeclaration[]): Hook[] {
  return members.map(({ name, access }) => ({
    step: stepOf(name),
    method: access.get(bean as object) as () => unknown,
  }));
}

function addIfPresent(hooks: Hook[], bean: unknown, name: string | symbol): boolean {
  if (!hasMethod(bean, name)) return false;
  const method = bean[name]!;
  if (!hooks.some((hook) => hook.method === method)) hooks.push({ step: stepOf(name), method });
  return true;
}

function addNamed(hooks: Hook[], bean: unknown, name: string, option: string): void {
  if (!addIfPresent(hooks, bean, name)) throw new TypeError(`its ${option} is "${name}", but it has no such method`);
}

function stepOf(name: string | symbol): string {
  return typeof name === 'string' ? `${name}()` : `[${name.description?.replace('nodejs.', 'Symbol.')}]()`;
}

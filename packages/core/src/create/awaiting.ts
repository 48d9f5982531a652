import type { BeanDefinition } from '../definitions/bean-definition.js';
import { hasMethod } from '../definitions/callbacks.js';
import { isPromise } from '../support/async/promises.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import { classOf, lineageOf } from '../support/token.js';
import { isLazyProxy } from './lazy-proxy.js';

/** What is needed to tell a library's promise from a bean that has a `then` method. */
export interface AwaitingInputs {
  isBean(value: unknown): boolean;
  readonly settings: { readonly warnings: StartupWarnings };
}

/** Whether a bean is the result of a function, which may return a promise of it. */
export function isMadeByFactory({ recipe }: BeanDefinition): boolean {
  return recipe.kind === 'method' || recipe.kind === 'factory' || recipe.kind === 'product';
}

/**
 * The promise to await for what a hook or a listener returned, if any. Every thenable counts, such as a query builder,
 * except the hook's own object and other beans: a fluent call returns those.
 */
export function promiseOfHook(result: unknown, self: unknown, beans?: AwaitingInputs): Promise<unknown> | undefined {
  if (isPromise(result)) return Promise.resolve(result);
  if (result === self || !hasThen(result) || beans?.isBean(result)) return undefined;
  return Promise.resolve(result);
}

/** The promise to await for what a bean post-processor returned, if any. Another thenable is a replacement bean. */
export function promiseOfProcessor(result: unknown): Promise<unknown> | undefined {
  return isPromise(result) || (hasThen(result) && isLibraryPromise(result)) ? Promise.resolve(result) : undefined;
}

/** The promise to await for what a constructor or a factory returned, or `undefined` if that is the bean itself. */
export function promiseOfBean(
  result: unknown,
  definition: BeanDefinition,
  beans: AwaitingInputs,
): Promise<unknown> | undefined {
  if (!isMadeByFactory(definition)) return undefined;
  if (isPromise(result)) return Promise.resolve(result);
  if (!hasThen(result) || beans.isBean(result)) return undefined;
  return isPromiseOfBean(result, definition, beans.settings.warnings) ? Promise.resolve(result) : undefined;
}

function isPromiseOfBean(thenable: object, definition: BeanDefinition, warnings: StartupWarnings): boolean {
  const { type, label } = definition;
  if (typeof type === 'function' && (thenable instanceof type || 'then' in Object(type.prototype))) return false;
  if (isLibraryPromise(thenable)) return true;

  if (typeof type === 'function') {
    // An object can implement a class without extending it.
    const methods = lineageOf(type).flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
    const ownMethods = methods.filter((name) => name !== 'constructor');
    if (ownMethods.length > 0) return !ownMethods.some((name) => name in thenable);
  }
  if (hasOnlyPromiseMethods(thenable) && (typeof type === 'function' || hasMethod(thenable, 'catch'))) return true;
  if (hasMethod(thenable, 'catch')) {
    warnings.add({
      code: 'AMBIGUOUS_THENABLE',
      message: `${label} returns an object with then() and catch(). That object is the bean, and is not awaited.`,
      fix: "To await it, make the method async. To keep it, give the object's own class as the bean's type.",
      position: definition.position,
      label,
    });
  }
  return false;
}

/** Asking a proxy would create its target. */
function hasThen(value: unknown): value is object {
  return !isLazyProxy(value) && hasMethod(value, 'then');
}

/** Whether a thenable is a promise of a library such as Bluebird or Prisma, judged in ways that survive minifying. */
function isLibraryPromise(thenable: object): boolean {
  const type = classOf(thenable);
  if (hasMethod(type, 'resolve') && hasMethod(type, 'all')) return true;
  const tag: unknown = Reflect.get(thenable, Symbol.toStringTag);
  return typeof tag === 'string' && tag.endsWith('Promise');
}

function hasOnlyPromiseMethods(thenable: object): boolean {
  const type = classOf(thenable);
  const prototypes = type && type !== Object ? lineageOf(type).map(({ prototype }) => prototype as object) : [];
  return [thenable, ...prototypes]
    .flatMap((owner) => Object.entries(Object.getOwnPropertyDescriptors(owner)))
    .every(([name, { value }]) => typeof value !== 'function' || /^(constructor|then|catch|finally)$/.test(name));
}

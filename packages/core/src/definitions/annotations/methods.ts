import { isAsyncFunction, isGeneratorFunction } from 'node:util/types';
import type { Class } from '../../support/token.js';
import type { BeanDefinition } from '../bean-definition.js';
import { hasMethod } from '../callbacks.js';
import { mergedMetadataOf } from '../declarations/merged-metadata.js';

type MethodName = string | symbol;

/** The methods that the container calls by their names. */
const CALLBACKS: readonly MethodName[] = [
  'setBeanName',
  'setApplicationContext',
  'afterPropertiesSet',
  'afterSingletonsInstantiated',
  'postProcessBeanDefinitionRegistry',
  'postProcessBeanFactory',
  'postProcessBeforeInstantiation',
  'postProcessBeforeInitialization',
  'postProcessAfterInitialization',
  'getExitCode',
];

/** The methods that an annotation on a class covers: all that the class has or inherits, other than hooks. */
export function coveredMethodsOf(type: Class, definition: BeanDefinition): MethodName[] {
  const excluded = new Set<MethodName>(['constructor', ...CALLBACKS, ...hookNamesOf(type, definition)]);
  const names = new Set(prototypesOf(type).flatMap((prototype) => Reflect.ownKeys(prototype)));
  return [...names].filter((name) => !excluded.has(name) && !isProtocolSymbol(name) && isMethod(type, name));
}

/** Whether the instances of a class inherit a method of this name from its prototypes. */
export function isMethod(type: Class, name: MethodName): boolean {
  const holder = holderOf(type, name);
  const descriptor = holder && Object.getOwnPropertyDescriptor(holder, name);
  if (!descriptor?.get) return typeof descriptor?.value === 'function';
  // A decorator that binds a method turns it into a getter. A getter in a class body is named `get <name>`.
  return !descriptor.get.name.startsWith('get ');
}

/** Whether a method returns a promise, where its syntax or its emitted type tells. */
export function isAsyncMethod(type: Class, name: MethodName): boolean | undefined {
  const holder = holderOf(type, name);
  if (!holder) return undefined;
  const method: unknown = Object.getOwnPropertyDescriptor(holder, name)!.value;
  if (isGeneratorFunction(method)) return false;
  const returned: unknown = Reflect.getOwnMetadata('design:returntype', holder, name);
  if (isAsyncFunction(method) || returned === Promise) return true;
  // `Object` is emitted for an interface, a union or an alias, any of which may be a promise.
  const isKnownType = typeof returned === 'function' && returned !== Object;
  return isKnownType && !hasMethod(returned.prototype, 'then') ? false : undefined;
}

function hookNamesOf(type: Class, definition: BeanDefinition): MethodName[] {
  const { initHooks, destroyHooks, beanMethods, phase } = mergedMetadataOf(type);
  const { initMethod, destroyMethod, recipe } = definition;
  const names = [...initHooks, ...destroyHooks, ...beanMethods].map(({ name }) => name);
  if (initMethod) names.push(initMethod);
  if (destroyMethod) names.push(destroyMethod);
  if ((definition.phase ?? phase) !== undefined) names.push('start', 'stop');
  if (destroyMethod === undefined && (recipe.kind === 'method' || recipe.kind === 'factory')) {
    const prototype: unknown = type.prototype;
    const inferred = ['close', 'shutdown'].find((name) => hasMethod(prototype, name) && prototype[name]!.length === 0);
    if (inferred) names.push(inferred);
  }
  return names;
}

/** Whether a name is a symbol of the language, Node.js or a library, such as `Symbol.iterator` or `Symbol.dispose`. */
function isProtocolSymbol(name: MethodName): boolean {
  if (typeof name === 'string') return false;
  return Symbol.keyFor(name) !== undefined || name.description?.startsWith('Symbol.') === true;
}

function holderOf(type: Class, name: MethodName): object | undefined {
  return prototypesOf(type).find((prototype) => Object.hasOwn(prototype, name));
}

/** Nearest first, and without `Object.prototype` of any realm. */
function prototypesOf(type: Class): object[] {
  const prototypes: object[] = [];
  for (let each = type.prototype as object | null; each; each = Object.getPrototypeOf(each) as object | null) {
    if (!Object.hasOwn(each, 'propertyIsEnumerable')) prototypes.push(each);
  }
  return prototypes;
}

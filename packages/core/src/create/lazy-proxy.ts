import type { Class } from '../support/token.js';

const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** What a proxy forwards to. */
export interface ProxyTarget {
  /** The current object. It is created if necessary. */
  get(): object;
  /** The current value if it already exists, otherwise `undefined`. */
  peek(): unknown;
}

/**
 * What a proxy appears to be to `typeof` and `Array.isArray`, which no trap can change later. An `unknown` one is a
 * function, because its target may be one.
 */
export type ProxyShape = Class | 'object' | 'array' | 'unknown';

const proxies = new WeakSet<object>();

/** Whether a value was made by {@link createLazyProxy}. Asking does not create its target. */
export function isLazyProxy(value: unknown): boolean {
  return proxies.has(value as object);
}

/** A proxy that forwards each operation to the current object of `target`. */
export function createLazyProxy(target: ProxyTarget, shape: ProxyShape): object {
  const prototype = typeof shape === 'function' ? (shape.prototype as object) : undefined;
  const placeholder = createPlaceholder(shape);
  // `console.log` looks at the placeholder without calling any trap.
  Object.defineProperty(placeholder, INSPECT, { value: () => target.peek() ?? '[lazy proxy]', configurable: true });

  const proxy = new Proxy(placeholder, {
    get(_, key) {
      // Resolving a promise asks for `then`, which must not count as a use.
      if (key === 'then' && prototype && !(key in prototype)) return undefined;
      const object = target.get();
      const value: unknown = Reflect.get(object, key);
      if (value === undefined && shape === 'unknown') return substituteFor(key, object);
      // Methods are bound because private fields and built-ins refuse a proxy as `this`.
      return typeof value === 'function' && isMethod(object, key) ? (value.bind(object) as unknown) : value;
    },
    set: (_, key, value) => Reflect.set(target.get(), key, value),
    has: (_, key) => Reflect.has(target.get(), key),
    deleteProperty: (_, key) => Reflect.deleteProperty(target.get(), key),
    // A proxy may not report success for a property that is explicitly not configurable, unless the placeholder has it.
    defineProperty: (_, key, descriptor) =>
      descriptor.configurable !== false && Reflect.defineProperty(target.get(), key, descriptor),
    ownKeys: () => Reflect.ownKeys(target.get()),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(target.get(), key);
      if (shape === 'array' && key === 'length') return { ...descriptor, writable: true };
      return descriptor && { ...descriptor, configurable: true };
    },
    getPrototypeOf() {
      const object = prototype ? target.peek() : target.get();
      return Object(object) === object ? Reflect.getPrototypeOf(object as object) : prototype!;
    },
    setPrototypeOf: (_, newPrototype) => Reflect.setPrototypeOf(target.get(), newPrototype),
    // Freezing would apply to the placeholder, and break the proxy for every later target.
    preventExtensions: () => false,
    apply: (_, self, args) => Reflect.apply(target.get() as () => unknown, self, args) as unknown,
    construct: (_, args) => Reflect.construct(target.get() as Class, args) as object,
  });
  proxies.add(proxy);
  return proxy;
}

function createPlaceholder(shape: ProxyShape): object {
  if (typeof shape === 'function') return Object.create(shape.prototype as object) as object;
  // A bound function can be called and constructed, and has no fixed `prototype` property.
  if (shape === 'unknown') return function () {}.bind(undefined);
  return shape === 'array' ? [] : {};
}

/** Makes `JSON.stringify` and `concat` treat a callable proxy as they would treat its target. */
function substituteFor(key: string | symbol, object: object): unknown {
  if (key === 'toJSON') return () => object;
  return key === Symbol.isConcatSpreadable ? Array.isArray(object) : undefined;
}

/**
 * Whether a key is a method: an inherited one, or one that is defined on the object, as an intercepted method is. A
 * function in a field, or one that a getter returns, is an ordinary value.
 */
function isMethod(object: object, key: string | symbol): boolean {
  if (key === 'constructor') return false;
  const own = Reflect.getOwnPropertyDescriptor(object, key);
  if (own) return 'value' in own && !own.enumerable;
  for (let owner = Reflect.getPrototypeOf(object); owner; owner = Reflect.getPrototypeOf(owner)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(owner, key);
    if (descriptor) return 'value' in descriptor;
  }
  return true;
}

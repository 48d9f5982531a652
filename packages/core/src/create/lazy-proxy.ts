import type { Token } from '../support/token.js';

/** A proxy that forwards each operation to the object that `current` returns at that moment. */
export function createLazyProxy(current: () => unknown, type: Token | undefined): unknown {
  const prototype = typeof type === 'function' ? (type.prototype as object) : undefined;
  const bean = (): object => Object(current()) as object;
  // A token may stand for a function, and only a proxy of a function can be called.
  const blank = prototype ? (Object.create(prototype) as object) : (): void => {};

  return new Proxy(blank, {
    get(_, key) {
      // Resolving a promise asks for `then`, which must not count as a use.
      if (key === 'then' && prototype && !(key in prototype)) return undefined;
      const target = bean();
      const value: unknown = Reflect.get(target, key);
      // JSON would leave out a callable proxy, as it does any function.
      if (key === 'toJSON' && value === undefined && !prototype) return () => target;
      // Methods are bound because private fields and built-ins refuse a proxy as `this`.
      const isMethod = typeof value === 'function' && key !== 'constructor' && !Object.hasOwn(target, key);
      return isMethod ? (value.bind(target) as unknown) : value;
    },
    set: (_, key, value) => Reflect.set(bean(), key, value),
    has: (_, key) => Reflect.has(bean(), key),
    deleteProperty: (_, key) => Reflect.deleteProperty(bean(), key),
    ownKeys: () => Reflect.ownKeys(bean()),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(bean(), key);
      return descriptor && { ...descriptor, configurable: true };
    },
    getPrototypeOf: () => prototype ?? Reflect.getPrototypeOf(bean()),
    apply: (_, self, args) => Reflect.apply(current() as () => unknown, self, args) as unknown,
  });
}

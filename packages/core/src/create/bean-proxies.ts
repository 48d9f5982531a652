import type { BeanDefinition } from '../definitions/bean-definition.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanAccessError } from '../definitions/errors/runtime-errors.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import { UsageError } from '../support/errors/vernal-error.js';
import { describeToken, type Token } from '../support/token.js';
import { isMadeByFactory } from './awaiting.js';
import { createLazyProxy, type ProxyShape, type ProxyTarget } from './lazy-proxy.js';

/** What the proxies of a context need from it. */
export interface BeanProxiesInputs {
  /** Gives the current instance of a bean, and creates it if necessary. */
  getTarget(definition: BeanDefinition): unknown;
  /** Gives the current instance of a bean if it exists. */
  peek(definition: BeanDefinition): unknown;
  /** Whether a scoped bean can be looked up by the calling code without being captured. */
  isAvailable(definition: BeanDefinition): boolean;
  readonly warnings: StartupWarnings;
}

const USE_A_PROVIDER = 'Inject it with provider(), and call that function each time the value is needed.';

/** Makes the proxies for scoped beans and `lazy()` dependencies, and keeps one from passing for a primitive or `null`. */
export class BeanProxies {
  /** The proxies of scoped beans that a factory makes. Such a bean may be of any type, and of another in each request. */
  readonly #ofUnknownValues = new WeakMap<object, BeanDefinition>();

  constructor(private readonly inputs: BeanProxiesInputs) {}

  /** A proxy for a bean. That of a scoped bean looks it up on each use, and any other keeps the first instance. */
  forBean(definition: BeanDefinition, type: Token | undefined): object {
    const shape = typeof type === 'function' ? type : returnTypeOf(definition) === Array ? 'array' : 'unknown';
    if (!isScoped(definition)) return this.forValue(() => this.inputs.getTarget(definition), shape, definition);
    const proxy = createLazyProxy(this.#scopedTarget(definition), shape === Array ? 'array' : shape);
    if (isMadeByFactory(definition)) this.#ofUnknownValues.set(proxy, definition);
    return proxy;
  }

  /** A proxy for a value that is computed on first use. */
  forValue(compute: () => unknown, shape: ProxyShape, definition?: BeanDefinition): object {
    let object: object | undefined;
    return createLazyProxy(
      { get: () => (object ??= this.#toObject(compute(), definition)), peek: () => object },
      shape,
    );
  }

  /**
   * No trap sees `if (proxy)` or `proxy === null`. So each field of `owner` that holds the proxy of a factory-made
   * scoped bean becomes a getter, which gives the value itself when that is a primitive or `null`. `injected` are the
   * proxies that the owner was given. Throws for one that is known to be a boolean and is not in such a field.
   */
  unwrapPrimitivesIn(owner: unknown, injected: readonly InjectedProxy[], ownerLabel: string): void {
    for (const { proxy, declaredType } of injected) {
      const definition = this.#ofUnknownValues.get(proxy);
      if (!definition || proxy === owner || this.#installGetters(owner, proxy, definition)) continue;
      const type = [returnTypeOf(definition), declaredType?.()].find(isPrimitiveType);
      if (type === Boolean) {
        const problem = `is a ${definition.scope}-scoped boolean, so ${ownerLabel} gets a proxy, which is always truthy.`;
        throw new BeanAccessError(referTo(definition), `${problem} ${USE_A_PROVIDER}`);
      }
      if (type) this.#warnOfPrimitive(describeToken(type as Token).toLowerCase(), definition);
    }
  }

  /** Whether any field held the proxy. */
  #installGetters(owner: unknown, proxy: object, definition: BeanDefinition): boolean {
    if (typeof owner !== 'object' || owner === null) return false;
    let isFound = false;
    for (const key of Reflect.ownKeys(owner)) {
      const field = Reflect.getOwnPropertyDescriptor(owner, key)!;
      if (field.value !== proxy || !field.configurable) continue;
      isFound = true;
      Object.defineProperty(owner, key, {
        get: this.#getterFor(proxy, definition),
        set(this: object, value: unknown) {
          Object.defineProperty(this, key, { ...field, value });
        },
      });
    }
    return isFound;
  }

  /** An object stays behind a proxy, so that keeping it does not capture it. That proxy has the object's shape. */
  #getterFor(proxy: object, definition: BeanDefinition): () => unknown {
    const byShape: { array?: object; object?: object } = {};
    return () => {
      if (!this.inputs.isAvailable(definition)) return proxy;
      const value = this.inputs.getTarget(definition);
      if (Object(value) !== value) return value;
      if (typeof value === typeof proxy && Array.isArray(value) === Array.isArray(proxy)) return proxy;
      if (typeof value === 'function') return proxy;
      const shape = Array.isArray(value) ? 'array' : 'object';
      return (byShape[shape] ??= createLazyProxy(this.#scopedTarget(definition), shape));
    };
  }

  #scopedTarget(definition: BeanDefinition): ProxyTarget {
    return {
      get: () => this.#toObject(this.inputs.getTarget(definition), definition),
      peek: () => this.inputs.peek(definition),
    };
  }

  #toObject(value: unknown, definition: BeanDefinition | undefined): object {
    if (typeof value === 'function' || (typeof value === 'object' && value !== null)) return value;
    if (value === null || value === undefined) {
      const problem = `is ${String(value)}, but is used through a proxy, which cannot be ${String(value)}. ${USE_A_PROVIDER}`;
      throw definition
        ? new BeanAccessError(referTo(definition), problem)
        : new UsageError(`A lazy() dependency ${problem}`);
    }
    this.#warnOfPrimitive(typeof value, definition);
    return Object(value) as object;
  }

  #warnOfPrimitive(type: string, definition: BeanDefinition | undefined): void {
    const subject = definition?.label ?? 'A lazy() dependency';
    this.inputs.warnings.add({
      code: 'PROXY_OF_PRIMITIVE',
      message: `${subject} is a ${type}, but is used through a proxy, which is always truthy and equals no ${type}.`,
      fix: USE_A_PROVIDER,
      position: definition?.position,
      label: definition?.label,
    });
  }
}

/** A proxy that a bean was given while it was created. */
export interface InjectedProxy {
  readonly proxy: object;
  /** The type that the compiler emitted for the parameter or field. */
  readonly declaredType?: () => unknown;
}

/** Whether a bean lives in the `request` scope or a registered one. */
export function isScoped({ scope }: BeanDefinition): boolean {
  return scope !== 'singleton' && scope !== 'prototype';
}

function returnTypeOf({ recipe }: BeanDefinition): unknown {
  return recipe.kind === 'method' ? recipe.member.emitted('design:returntype') : undefined;
}

function isPrimitiveType(type: unknown): boolean {
  return type === Boolean || type === String || type === Number || type === BigInt || type === Symbol;
}

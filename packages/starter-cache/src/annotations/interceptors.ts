import { type AnnotationUse, ApplicationContext, Interceptor, type MethodCall, Order } from '@vernal/boot';
import { CacheRegistry } from '../caches/cache-registry.js';
import { ALL_KEYS } from '../caches/deferred-writes.js';
import { andThen, isThenable } from '../stores/versioned-store.js';
import type { Key } from '../values/key.js';
import { CachedMethod } from './cached-method.js';
import { Cacheable, CacheEvict, CachePut } from './decorators.js';
import { cacheNameOf, type CacheOperation } from './options.js';

type Call = MethodCall<CacheOperation>;

/** Inside observation, and outside retries and transactions. */
const ORDER = 2000;
/** Inside the method's own transaction, so that a write follows its outcome and precedes its listeners. */
const ORDER_IN_TRANSACTION = 6100;

const OPTIONS = { inject: [CacheRegistry, ApplicationContext], lazy: true } as const;

abstract class CacheInterceptor {
  /** `null` while caching is switched off. */
  readonly #methods = new WeakMap<AnnotationUse, CachedMethod | null>();

  constructor(
    private readonly registry: CacheRegistry,
    private readonly context: ApplicationContext,
  ) {}

  protected methodOf({ use }: Call): CachedMethod | null {
    let method = this.#methods.get(use);
    if (method === undefined) {
      const cache = this.registry.get(cacheNameOf(use, this.context.environment));
      method = cache ? new CachedMethod(cache, use, this.context) : null;
      this.#methods.set(use, method);
    }
    return method;
  }
}

/** Runs `@Cacheable`. It is the innermost of the three, so that a hit skips no put or eviction. */
@Interceptor(Cacheable, OPTIONS)
@Order(ORDER + 2)
export class CacheableInterceptor extends CacheInterceptor {
  intercept(call: Call): unknown {
    const method = this.methodOf(call);
    if (!method) return call.proceed();
    const key = method.keyOf(call.args);
    const source = method.sourceOf(call.args);
    const hit = method.returnsPromise === undefined ? undefined : method.cache.findInMemory(key, source);
    if (hit) return method.returnsPromise ? hit.readAsync() : hit.read();
    return this.#load(call, method, key, source);
  }

  #load(call: Call, method: CachedMethod, key: Key, source: string): unknown {
    const compute = (): unknown => {
      const result = call.proceed();
      method.returnsPromise = isThenable(result);
      return result;
    };
    // Until the method has returned once, it is not known whether a hit must be a promise.
    const skipsEntry = method.returnsPromise === undefined;
    const keyNow = (): Key => method.keyOf(call.args);
    const isAborted = (): boolean => hasAbortedSignal(call.args);
    const { cache, loads } = method;
    const loaded = cache.load({ key, keyNow, source, policy: method, loads, compute, skipsEntry, isAborted });
    return andThen(loaded, (snapshot) => snapshot.read());
  }
}

/** Runs `@CachePut`. */
@Interceptor(CachePut, OPTIONS)
@Order(ORDER + 1)
export class CachePutInterceptor extends CacheInterceptor {
  intercept(call: Call): unknown {
    const method = this.methodOf(call);
    return method?.writesAroundCall ? put(call, method) : call.proceed();
  }
}

/** Runs `@CacheEvict`. */
@Interceptor(CacheEvict, OPTIONS)
@Order(ORDER)
export class CacheEvictInterceptor extends CacheInterceptor {
  intercept(call: Call): unknown {
    const method = this.methodOf(call);
    return method?.writesAroundCall ? evict(call, method) : call.proceed();
  }
}

/** Runs `@CachePut` on a `@Transactional` method. */
@Interceptor(CachePut, OPTIONS)
@Order(ORDER_IN_TRANSACTION + 1)
export class TransactionalCachePutInterceptor extends CacheInterceptor {
  intercept(call: Call): unknown {
    const method = this.methodOf(call);
    return method?.writesInTransaction ? put(call, method) : call.proceed();
  }
}

/** Runs `@CacheEvict` on a `@Transactional` method. */
@Interceptor(CacheEvict, OPTIONS)
@Order(ORDER_IN_TRANSACTION)
export class TransactionalCacheEvictInterceptor extends CacheInterceptor {
  intercept(call: Call): unknown {
    const method = this.methodOf(call);
    return method?.writesInTransaction ? evict(call, method) : call.proceed();
  }
}

function put(call: Call, method: CachedMethod): unknown {
  const keyNow = (): Key => method.keyOf(call.args);
  return method.cache.put({ key: keyNow(), keyNow, policy: method, compute: () => call.proceed() });
}

function evict(call: Call, method: CachedMethod): unknown {
  const { cache } = method;
  // The method may change its arguments, and must not run if no key can be made.
  const key = call.options.allEntries ? ALL_KEYS : method.keyOf(call.args);
  if (call.options.beforeInvocation) return andThen(cache.evict(key), () => call.proceed());
  return cache.evictAfter(key, () => call.proceed());
}

/** Whether an argument is an `AbortSignal` that has aborted, or has one as its `signal`, as an HTTP request does. */
function hasAbortedSignal(args: readonly unknown[]): boolean {
  return args
    .flatMap((arg) => [arg, (arg as { signal?: unknown } | null | undefined)?.signal])
    .some((each) => each instanceof AbortSignal && each.aborted);
}

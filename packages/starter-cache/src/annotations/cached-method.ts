import { Transactional } from '@vernal/autoconfigure/data';
import type { AnnotationUse, ApplicationContext } from '@vernal/boot';
import type { ManagedCache, WritePolicy } from '../caches/managed-cache.js';
import type { SharedLoads } from '../caches/shared-loads.js';
import { CacheKeyError } from '../errors.js';
import { type Key, keyOf } from '../values/key.js';
import { UnsupportedValueError } from '../values/object-kind.js';
import { Cacheable } from './decorators.js';
import { type CacheOperation, labelOf, ttlOf } from './options.js';

/** One cache decorator on one bean's method, with all that can be worked out before a call. */
export class CachedMethod implements WritePolicy {
  readonly label: string;
  readonly ttl: number | undefined;
  readonly unless: ((result: unknown) => unknown) | undefined;
  readonly loads: SharedLoads;
  /** Whether a put or an eviction is made inside the method's own transaction. */
  readonly writesInTransaction: boolean;
  /** Whether it is made around the whole call. With `@Cacheable` both hold, because a hit begins no transaction. */
  readonly writesAroundCall: boolean;
  /** Where no type tells, it is `undefined` until the method has returned once. */
  returnsPromise: boolean | undefined;
  readonly #key: ((...args: readonly unknown[]) => unknown) | undefined;
  readonly #sourceOfOne: string;
  readonly #sourceOfList: string;

  constructor(
    readonly cache: ManagedCache,
    use: AnnotationUse<CacheOperation>,
    { environment, beanFactory }: ApplicationContext,
  ) {
    this.label = labelOf(use);
    this.ttl = ttlOf(use, environment);
    this.unless = use.options.unless;
    this.loads = cache.createSharedLoads(this.label);
    this.returnsPromise = use.isAsync;
    const applies = ({ definition, method = use.method }: AnnotationUse): boolean =>
      definition === use.definition && method === use.method;
    this.writesInTransaction = !use.options.beforeInvocation && beanFactory.findAnnotated(Transactional).some(applies);
    this.writesAroundCall = !this.writesInTransaction || beanFactory.findAnnotated(Cacheable).some(applies);
    this.#key = use.options.key;
    // Methods that choose their keys share entries. Otherwise, even find([1, 2]) and find(1, 2) must stay apart.
    this.#sourceOfOne = this.#key ? 'key' : `${use.definition.name}.${String(use.method)}`;
    this.#sourceOfList = this.#key ? 'key' : `${this.#sourceOfOne}(...)`;
  }

  /** The key of a call. */
  keyOf(args: readonly unknown[]): Key {
    const count = countOf(args);
    const value = this.#key ? this.#key(...args) : count === 1 ? args[0] : args.slice(0, count);
    if (value === undefined) {
      throw new CacheKeyError(this.cache.name, `the key option of ${this.label} returned undefined.`);
    }
    try {
      return keyOf(value);
    } catch (error) {
      if (!(error instanceof UnsupportedValueError)) throw error;
      const part = error.describe(this.#key ? 'key' : count === 1 ? 'arguments[0]' : 'arguments');
      const advice = this.#key ? 'Return plain data from its key option' : 'Choose the key with the key option';
      throw new CacheKeyError(this.cache.name, `in a call of ${this.label}, ${part}. ${advice}.`);
    }
  }

  /** The source of the entry that a call stores and accepts. */
  sourceOf(args: readonly unknown[]): string {
    return countOf(args) === 1 ? this.#sourceOfOne : this.#sourceOfList;
  }
}

/** `find(1, undefined)` is the same call as `find(1)`. */
function countOf(args: readonly unknown[]): number {
  let count = args.length;
  while (count > 0 && args[count - 1] === undefined) count--;
  return count;
}

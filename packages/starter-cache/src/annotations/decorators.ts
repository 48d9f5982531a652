import { types as nodeTypes } from 'node:util';
import { RedisConnection } from '@vernal/autoconfigure/data';
import { annotation, type AnnotationCheckContext, type AnnotationUse, listOf } from '@vernal/boot';
import { CacheType } from '../cache-properties.js';
import { nameProblem } from '../caches/cache-registry.js';
import { CacheStore } from '../stores/cache-store.js';
import { type CacheableOptions, type CacheEvictOptions, cacheNameOf, type CacheOperation, ttlOf } from './options.js';

type OptionTypes = Record<string, readonly string[]>;

const RESULT_OPTIONS: OptionTypes = { key: ['function'], ttl: ['string', 'number'], unless: ['function'] };
const EVICT_OPTIONS: OptionTypes = { key: ['function'], allEntries: ['boolean'], beforeInvocation: ['boolean'] };

/** Answers calls from the named cache, and runs the method only for a key that has no entry. */
export const Cacheable = cacheAnnotation<CacheableOptions>('Cacheable', RESULT_OPTIONS, false);

/** Always runs the method, and stores its result in the named cache. */
export const CachePut = cacheAnnotation<CacheableOptions>('CachePut', RESULT_OPTIONS, true);

/** Removes an entry from the named cache, or all of them, once the method has succeeded. */
export const CacheEvict = cacheAnnotation<CacheEvictOptions>('CacheEvict', EVICT_OPTIONS, true);

function cacheAnnotation<Options>(decorator: string, types: OptionTypes, repeatable: boolean) {
  return annotation<CacheOperation, [name: string, options?: Options]>(decorator, {
    intercepted: true,
    repeatable,
    toOptions: (name, options) =>
      typeof options === 'object' || options === undefined ? { ...options, name } : { name, [typeof options]: options },
    check: (use, context) => optionsProblem(use, types, context) ?? storeProblem(use, context),
  });
}

function optionsProblem(
  use: AnnotationUse<CacheOperation>,
  types: OptionTypes,
  { environment }: AnnotationCheckContext,
): string | undefined {
  const allowedNames = environment.getProperty('vernal.cache.cache-names', listOf(String)) ?? [];
  const problem = nameProblem(cacheNameOf(use, environment), allowedNames);
  if (problem) return problem;
  for (const [option, value] of Object.entries(use.options)) {
    if (option === 'name' || value === undefined) continue;
    if (!Object.hasOwn(types, option)) {
      return `It has no option "${option}". Its second argument is an object with any of ${Object.keys(types).join(', ')}.`;
    }
    if (!types[option]!.includes(typeof value))
      return `Its option "${option}" must be a ${types[option]!.join(' or a ')}.`;
    if (nodeTypes.isAsyncFunction(value)) return `Its option "${option}" must be a sync function.`;
  }
  if (use.options.allEntries && use.options.key) return 'It has both a key and allEntries. Remove one.';
  ttlOf(use, environment);
  return undefined;
}

function storeProblem(use: AnnotationUse, { environment, findBeans }: AnnotationCheckContext): string | undefined {
  // A wrong type is reported with the other settings.
  const type = CacheType.convert(environment.getProperty('vernal.cache.type') ?? 'memory');
  const hasOwnStore = findBeans(CacheStore).length > 0;
  const isInRedis = type === 'redis' && findBeans(RedisConnection).length > 0;
  if (use.isAsync || type === 'none' || !(hasOwnStore || isInRedis)) return undefined;
  const store = hasOwnStore ? "the application's CacheStore" : 'Redis';
  return `The cache is in ${store}, which answers asynchronously. Declare ${String(use.method)}() as async.`;
}

import { RedisConnection } from '@vernal/autoconfigure/data';
import {
  type AnnotationUse,
  ApplicationContext,
  type BeanFactory,
  type BeanFactoryPostProcessor,
  Component,
  InvalidPropertyError,
} from '@vernal/boot';
import { CacheType } from '../cache-properties.js';
import { CacheStore } from '../stores/cache-store.js';
import { Cacheable, CacheEvict, CachePut } from './decorators.js';
import { type CacheOperation, labelOf } from './options.js';

type Use = AnnotationUse<CacheOperation>;

/** Finds what no single decorator shows: a missing Redis, and puts or evictions that would miss their entry. */
@Component({ inject: [ApplicationContext] })
export class CacheUsageCheck implements BeanFactoryPostProcessor {
  constructor(private readonly context: ApplicationContext) {}

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    const { environment } = this.context;
    const key = 'vernal.cache.type';
    const isInRedis = CacheType.convert(environment.getProperty(key) ?? 'memory') === 'redis';
    if (isInRedis && !this.#hasBean(RedisConnection) && !this.#hasBean(CacheStore)) {
      const [reason, advice] = ['is redis, but there is no single Redis client', 'Install @vernal/starter-redis.'];
      beanFactory.addProblem(new InvalidPropertyError({ key, origin: environment.getOrigin(key), reason, advice }));
    }

    const readers = beanFactory.findAnnotated(Cacheable);
    for (const writer of [...beanFactory.findAnnotated(CachePut), ...beanFactory.findAnnotated(CacheEvict)]) {
      const warning = mismatchOf(writer, readers);
      const label = labelOf(writer);
      if (warning) beanFactory.warnings.add({ code: 'CACHE_MISMATCH', ...warning, position: writer.position, label });
    }
  }

  #hasBean(token: typeof RedisConnection | typeof CacheStore): boolean {
    for (let context: ApplicationContext | undefined = this.context; context; context = context.parent) {
      if (context.beanFactory.containsBeanDefinition(token)) return true;
    }
    return false;
  }
}

function mismatchOf(writer: Use, allReaders: readonly Use[]): { message: string; fix: string } | undefined {
  const { name, key, allEntries } = writer.options;
  const subject = `@${writer.annotation.annotationName} on ${labelOf(writer)}`;
  const readers = allReaders.filter(({ options }) => options.name === name);
  if (readers.length === 0) {
    // The cache may be read through CacheManager or by another service, so only a near miss is reported.
    const similar = allReaders.find(({ options }) => stemOf(options.name) === stemOf(name));
    if (!similar) return undefined;
    return {
      message: `${subject} names the cache "${name}", which no @Cacheable reads.`,
      fix: `Write "${similar.options.name}".`,
    };
  }
  if (key || allEntries || readers.some(({ options }) => options.key)) return undefined;
  const count = parameterCountOf(writer);
  if (count === undefined || !readers.every((reader) => (parameterCountOf(reader) ?? Infinity) < count))
    return undefined;
  return {
    message: `${subject} makes its key from ${count} arguments, but ${labelOf(readers[0]!)} takes fewer, so the entry would stay.`,
    fix: 'Give it a key option, such as { key: (id) => id }.',
  };
}

/** Ignores case, punctuation and a plural's s. */
function stemOf(name: unknown): string {
  return String(name)
    .toLowerCase()
    .replace(/[-_. ]|s$/g, '');
}

/** It is `undefined` where a default value or a rest parameter may hide further parameters. */
function parameterCountOf({ declaringClass, method }: Use): number | undefined {
  const body: unknown = method && Object.getOwnPropertyDescriptor(declaringClass.prototype, method)?.value;
  return typeof body === 'function' && /^[^(]*\([\w$,\s]*\)/.test(body.toString()) ? body.length : undefined;
}

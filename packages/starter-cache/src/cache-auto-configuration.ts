import { AutoConfiguration, ConditionalOnMissingBean, Observations } from '@vernal/autoconfigure';
import { RedisConnection, TransactionManager } from '@vernal/autoconfigure/data';
import { all, ApplicationContext, Bean, EnableConfigurationProperties, Logger, optional } from '@vernal/boot';
import { Cacheable, CacheEvict, CachePut } from './annotations/decorators.js';
import {
  CacheableInterceptor,
  CacheEvictInterceptor,
  CachePutInterceptor,
  TransactionalCacheEvictInterceptor,
  TransactionalCachePutInterceptor,
} from './annotations/interceptors.js';
import { cacheNameOf } from './annotations/options.js';
import { CacheUsageCheck } from './annotations/usage-check.js';
import { CacheManager, RegistryCacheManager } from './cache-manager.js';
import { CacheProperties } from './cache-properties.js';
import { CacheRegistry } from './caches/cache-registry.js';
import { CacheStore } from './stores/cache-store.js';

/** Makes `@Cacheable`, `@CachePut` and `@CacheEvict` work, and supplies a `CacheManager`. */
@AutoConfiguration({
  imports: [
    CacheUsageCheck,
    CacheableInterceptor,
    CachePutInterceptor,
    CacheEvictInterceptor,
    TransactionalCachePutInterceptor,
    TransactionalCacheEvictInterceptor,
  ],
})
@EnableConfigurationProperties(CacheProperties)
export class CacheAutoConfiguration {
  /** @internal */
  @Bean(CacheRegistry, {
    inject: [
      CacheProperties,
      optional(CacheStore),
      optional(RedisConnection),
      all(TransactionManager),
      Logger,
      optional(Observations),
    ],
  })
  cacheRegistry(...parts: ConstructorParameters<typeof CacheRegistry>): CacheRegistry {
    return new CacheRegistry(...parts);
  }

  /** @internal */
  @Bean(CacheManager, { inject: [CacheRegistry, ApplicationContext] })
  @ConditionalOnMissingBean()
  cacheManager(registry: CacheRegistry, context: ApplicationContext): CacheManager {
    const uses = () => [Cacheable, CachePut, CacheEvict].flatMap((decorator) => context.findAnnotated(decorator));
    return new RegistryCacheManager(registry, () => uses().map((use) => cacheNameOf(use, context.environment)));
  }
}

export { Cacheable, CacheEvict, CachePut } from './annotations/decorators.js';
export type { CacheableOptions, CacheEvictOptions } from './annotations/options.js';
export { CacheAutoConfiguration } from './cache-auto-configuration.js';
export { type Cache, type CacheEntryOptions, CacheManager, type CacheStatistics } from './cache-manager.js';
export { CacheProperties } from './cache-properties.js';
export { CacheKeyError } from './errors.js';
export { CacheStore } from './stores/cache-store.js';

export { RedisClient, RedisClientCustomizer } from './client.js';
export { RedisConnectionError, type RedisFailure } from './connection-error.js';
export { RedisAutoConfiguration } from './redis-auto-configuration.js';
export { RedisProperties } from './redis-properties.js';

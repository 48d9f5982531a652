import { randomBytes } from 'node:crypto';
import type { RedisConnection } from '@vernal/autoconfigure/data';
import { type Key, keyText } from '../values/key.js';
import type { Reading, Version, VersionedStore } from './versioned-store.js';

/** Part of every key. Raise it when the layout below, the text of keys or the text of values changes. */
const FORMAT = 'v1';

/** How long a key with no value keeps its version. The result of a longer load is not stored. */
const VERSION_TTL = 5 * 60_000;

// KEYS[1] holds the cache's generation, and deleting it clears the cache. KEYS[2] is the entry: a hash of its
// generation, its version and, once it has been loaded, its value. ARGV[1] is a token that has never been used.
const READ_ENTRY = `
local generation = redis.pcall('GET', KEYS[1])
local entry = redis.pcall('HMGET', KEYS[2], 'generation', 'version', 'value')
local isLive = type(generation) == 'string' and entry[1] == generation and entry[2]`;

const READ = `${READ_ENTRY}
if isLive and entry[3] then return { entry[2], entry[3] } end
if not isLive then
  if type(generation) ~= 'string' then
    generation = ARGV[1]
    redis.call('SET', KEYS[1], generation)
  end
  redis.call('UNLINK', KEYS[2])
  redis.call('HSET', KEYS[2], 'generation', generation, 'version', ARGV[1])
end
redis.call('PEXPIRE', KEYS[2], ${VERSION_TTL})
return { isLive and entry[2] or ARGV[1] }`;

// ARGV continues with the version that the writer read, the value, the time to live, and "put" or "fill".
const WRITE = `${READ_ENTRY}
if isLive and entry[2] == ARGV[2] then
  redis.call('HSET', KEYS[2], 'version', ARGV[1], 'value', ARGV[3])
  redis.call('PEXPIRE', KEYS[2], ARGV[4])
elseif ARGV[5] == 'put' then
  redis.call('UNLINK', KEYS[2])
end`;

/** One cache in Redis. Versions are kept beside the values, so they hold across replicas. */
export class RedisStore implements VersionedStore<string> {
  readonly #generationKey: string;
  readonly #tokenPrefix = randomBytes(12).toString('base64url');
  #tokens = 0;
  #clearedAtReconnect = 0;

  constructor(
    private readonly redis: RedisConnection,
    cache: string,
    private readonly settings: { keyPrefix: string; defaultTtl: number; countReconnects: () => number },
  ) {
    this.#generationKey = `${settings.keyPrefix}${FORMAT}:${encodeURIComponent(cache)}`;
  }

  async read(key: Key): Promise<Reading<string>> {
    const reconnects = this.settings.countReconnects();
    // While the connection was down, another replica may have failed to evict, or Redis may have gone back to a snapshot.
    if (this.#clearedAtReconnect < reconnects) {
      await this.clear();
      this.#clearedAtReconnect = reconnects;
    }
    const [version, value] = (await this.#run(READ, key)) as [string, string?];
    return { version, value };
  }

  async fill(key: Key, version: Version, value: string, ttl = this.settings.defaultTtl): Promise<void> {
    await this.#run(WRITE, key, version as string, value, String(ttl), 'fill');
  }

  async put(key: Key, version: Version, value: string, ttl = this.settings.defaultTtl): Promise<void> {
    await this.#run(WRITE, key, version as string, value, String(ttl), 'put');
  }

  async evict(key: Key): Promise<void> {
    await sendNow(this.redis, ['UNLINK', this.#entryKey(key)]);
  }

  async clear(): Promise<void> {
    await sendNow(this.redis, ['UNLINK', this.#generationKey]);
  }

  #run(script: string, key: Key, ...args: string[]): Promise<unknown> {
    const token = `${this.#tokenPrefix}${this.#tokens++}`;
    return sendNow(this.redis, ['EVAL', script, '2', this.#generationKey, this.#entryKey(key), token, ...args]);
  }

  #entryKey(key: Key): string {
    return `${this.#generationKey}:${keyText(key)}`;
  }
}

/** Fails at once while the client is reconnecting, where the driver would queue the command. */
export function sendNow(redis: RedisConnection, command: readonly string[]): Promise<unknown> {
  return redis.isReady ? redis.send(command) : Promise.reject(new Error('not connected'));
}

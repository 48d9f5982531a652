import {
  ConfigurationProperties,
  type Converter,
  Duration,
  integer,
  listOf,
  mapOf,
  oneOf,
  Property,
  Timeout,
} from '@vernal/boot';

/** How long an entry lives, in whole milliseconds. */
export const TimeToLive: Converter<number> = {
  name: 'duration',
  expected: 'a duration above 0, such as 30s or 1h',
  convert(text) {
    const milliseconds = Math.ceil(Duration.convert(text) ?? 0);
    return milliseconds > 0 && Number.isSafeInteger(milliseconds) ? milliseconds : undefined;
  },
};

const Wait: Converter<number> = {
  ...Timeout,
  expected: 'a duration from 1ms to 24d, such as 500ms or 30s',
  convert: (text) => Timeout.convert(text) || undefined,
};

/** `simple` is Spring Boot's name for `memory`. */
export const CacheType = oneOf('memory', 'simple', 'redis', 'none');

/** A JavaScript `Map` holds no more. */
const MaxEntries = integer({ min: 1, max: 16_000_000 });

class SingleCacheProperties {
  @Property(TimeToLive, { description: 'How long an entry of this cache lives.' })
  timeToLive?: number;

  @Property(MaxEntries, { description: 'How many entries this cache keeps in memory.' })
  maxEntries?: number;
}

class RedisCacheProperties {
  @Property(TimeToLive, { description: 'How long an entry lives in Redis. Left unset, it is time-to-live, else 1h.' })
  timeToLive?: number;

  @Property(String, { description: 'Starts the name of every key in Redis.' })
  keyPrefix = 'vernal:cache:';
}

/** The settings below `vernal.cache`. */
@ConfigurationProperties('vernal.cache')
export class CacheProperties {
  @Property(CacheType, { description: 'Where entries are kept. With none, every call runs its method.' })
  type: 'memory' | 'simple' | 'redis' | 'none' = 'memory';

  @Property(listOf(String), { description: 'The only caches that may be used. Left empty, any name may.' })
  cacheNames: string[] = [];

  @Property(TimeToLive, { description: 'How long an entry lives. Left unset, one in memory does not expire.' })
  timeToLive?: number;

  @Property(MaxEntries, { description: 'How many entries each cache keeps in memory.' })
  maxEntries = 10_000;

  @Property(mapOf(SingleCacheProperties), { description: 'time-to-live and max-entries for one cache, by its name.' })
  caches: Record<string, SingleCacheProperties> = {};

  @Property(Wait, { description: "How long calls wait for another call's load before they start a second one." })
  maxWait = 10_000;

  @Property(Wait, { description: "How long Redis or the application's store may take before it counts as down." })
  storeTimeout = 1000;

  @Property(RedisCacheProperties)
  redis = new RedisCacheProperties();
}

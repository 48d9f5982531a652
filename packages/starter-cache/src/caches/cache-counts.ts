import type { Counter, Observations } from '@vernal/autoconfigure';

/** A number for `Cache.statistics` that metrics get too. */
class Count {
  value = 0;

  constructor(private readonly counter: Counter) {}

  increment(): void {
    this.value++;
    this.counter.increment();
  }
}

/** What one cache has done. */
export class CacheCounts {
  readonly hits: Count;
  readonly misses: Count;
  readonly puts: Count;
  readonly evictions: Count;
  readonly errors: Count;

  constructor(cache: string, observations: Observations) {
    const count = (name: string, description: string, labels = {}) =>
      new Count(observations.counter({ name, description, labels: { cache, ...labels } }));
    this.hits = count('cache.gets', 'Reads of a cache.', { result: 'hit' });
    this.misses = count('cache.gets', 'Reads of a cache.', { result: 'miss' });
    this.puts = count('cache.puts', 'Values that were sent to the store of a cache.');
    this.evictions = count('cache.evictions', 'Evictions that were asked for, of one key or of all.');
    this.errors = count('cache.errors', 'Operations that the store of a cache failed, or was too slow for.');
  }
}

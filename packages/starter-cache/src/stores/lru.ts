import type { LRUCache } from 'lru-cache';
import type { Key } from '../values/key.js';

/** A map that keeps its most recently used entries. The first call loads the library. */
export function createLru<V extends object>(maxEntries: number): LRUCache<Key, V> {
  const library = require('lru-cache') as typeof import('lru-cache');
  // `max` would allocate room for every entry at once, and the default resolution stops the clock in a busy loop.
  return new library.LRUCache<Key, V>({ maxSize: maxEntries, sizeCalculation: () => 1, ttlResolution: 0 });
}

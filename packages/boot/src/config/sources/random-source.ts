import { InvalidPropertyError, type PropertySource } from '@vernal/core';
import { SourceNames } from '../source-names.js';

const crypto = (): typeof import('node:crypto') => require('node:crypto') as typeof import('node:crypto');

/** A new value at every read of `random.uuid`, `random.value`, `random.int`, `random.long` or `random.int[1,10]`. */
export const randomSource: PropertySource = {
  name: SourceNames.random,
  getProperty(key) {
    if (!key.startsWith('random.')) return undefined;
    if (key === 'random.uuid') return crypto().randomUUID();
    if (key === 'random.value') return crypto().randomBytes(16).toString('hex');
    const [, type, range] = /^random\.(int|long)([[(].*)?$/.exec(key) ?? [];
    if (!type) return undefined;
    const half = 1n << (type === 'int' ? 31n : 63n);
    const [min, max] = range ? boundsOf(key, range, half) : [-half, half];
    // With 128 random bits the remainder has no bias that could be measured.
    return `${min + (BigInt(`0x${crypto().randomBytes(16).toString('hex')}`) % (max - min))}`;
  },
};

function boundsOf(key: string, range: string, limit: bigint): [bigint, bigint] {
  const [, from = '0', to = '0'] = /^.\s*(?:(-?\d{1,19})\s*,\s*)?(-?\d{1,19})\s*[\])]$/.exec(range) ?? [];
  const [min, max] = [BigInt(from), BigInt(to)];
  if (-limit <= min && min < max && max <= limit) return [min, max];
  const advice = 'Write random.int(10) for 0 to 9, or random.int[5,10] for 5 to 9.';
  throw new InvalidPropertyError({ key, reason: 'has no valid range', advice });
}

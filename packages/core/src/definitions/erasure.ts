import type { ErasureCause } from './errors/wiring-errors.js';

const ERASED = new Map<unknown, ErasureCause>([
  [undefined, 'undefined'],
  [Object, 'object'],
  [Function, 'function'],
  [Array, 'array'],
  [Promise, 'promise'],
  ...[String, Number, Boolean, BigInt, Symbol].map((type) => [type, 'primitive'] as const),
]);

/** Why an emitted type identifies no bean, or `undefined` where it is a class that does. */
export function erasureOf(emitted: unknown): ErasureCause | undefined {
  return ERASED.get(emitted) ?? (typeof emitted === 'function' ? undefined : 'object');
}

import { mergedMetadataOf } from './declarations/merged-metadata.js';
import { type Class, classOf } from '../support/token.js';

/** The key of a computed order: a number, or a method that returns one. It overrides `@Order` on the class. */
export const ORDER: unique symbol = Symbol.for('vernal.order');

/** Something that computes its own order. */
export interface Ordered {
  /** Low comes first. */
  readonly [ORDER]: number | (() => number);
}

/** The order that comes first. */
export const HIGHEST_PRECEDENCE = -(2 ** 31);

/** The order that comes last. It is the default. */
export const LOWEST_PRECEDENCE = 2 ** 31 - 1;

/** The order of an instance or of a class. */
export function orderOf(item: unknown): number {
  const computed = (item as Partial<Ordered> | null | undefined)?.[ORDER];
  const order = typeof computed === 'function' ? computed.call(item) : computed;
  if (typeof order === 'number') return order;
  return mergedMetadataOf(typeof item === 'function' ? (item as Class) : classOf(item)).order ?? LOWEST_PRECEDENCE;
}

/** A copy sorted low first. The sort is stable. */
export function sortByOrder<T>(items: Iterable<T>, order: (item: T) => number = orderOf): T[] {
  const list = [...items];
  if (list.length < 2) return list;
  return list
    .map((item) => ({ item, order: order(item) }))
    .sort((a, b) => a.order - b.order || 0)
    .map(({ item }) => item);
}

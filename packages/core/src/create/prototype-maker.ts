import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanCreationError } from '../definitions/errors/runtime-errors.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import type { BeanHolder } from './bean-holder.js';

/** Makes one instance. */
export type Maker = () => unknown;

/** Makers call one another, so deeper trees are left to the general path, which takes no stack. */
const MAX_DEPTH = 32;

/**
 * A direct way to make a prototype that needs nothing but its constructor, from singletons that exist and from other
 * such prototypes. It gives what the general path would, without the bookkeeping that waiting needs.
 */
export function compileMaker(slot: BeanHolder, path: readonly string[] = []): Maker | undefined {
  if (slot.isReady) {
    const bean = slot.creation!.result;
    return () => bean;
  }
  const { recipe, scope, label } = slot.definition;
  if (!slot.isPlain || scope !== 'prototype' || recipe.kind !== 'class' || path.length > MAX_DEPTH) return undefined;
  if (mergedMetadataOf(recipe.type).beanMethods.length > 0) return undefined;

  const here = [...path, label];
  const makers: Maker[] = [];
  for (const { point, dependency } of slot.plan.injections) {
    const maker =
      dependency.kind === 'bean'
        ? compileMaker(slot.creator.slotOf(dependency.definition), here)
        : dependency.kind === 'supplied' && dependency.get;
    if (!maker || typeof point !== 'number') return undefined;
    makers.push(maker);
  }
  const fail = (error: unknown): never => {
    throw error instanceof BeanCreationError
      ? error
      : new BeanCreationError(referTo(slot.definition), 'its constructor', here, error);
  };
  return construct(recipe.type as new (...args: unknown[]) => unknown, makers, fail);
}

/**
 * Each common arity has a function of its own. Spreading an array costs more than a small constructor does, and the
 * compiler inlines a tree of makers only where they are different functions.
 */
function construct(Type: new (...args: unknown[]) => unknown, makers: Maker[], fail: (error: unknown) => never): Maker {
  const [a, b, c] = makers as [Maker, Maker, Maker];
  switch (makers.length) {
    case 0:
      return () => {
        try {
          return new Type();
        } catch (error) {
          return fail(error);
        }
      };
    case 1:
      return () => {
        try {
          return new Type(a());
        } catch (error) {
          return fail(error);
        }
      };
    case 2:
      return () => {
        try {
          return new Type(a(), b());
        } catch (error) {
          return fail(error);
        }
      };
    case 3:
      return () => {
        try {
          return new Type(a(), b(), c());
        } catch (error) {
          return fail(error);
        }
      };
    default:
      return () => {
        try {
          return new Type(...makers.map((make) => make()));
        } catch (error) {
          return fail(error);
        }
      };
  }
}

import { referTo } from '../errors/bean-reference.js';
import { BeanCreationError } from '../errors/runtime-errors.js';
import { traitsOf } from '../metadata/traits.js';
import type { Slot } from './slot.js';

/** Makes one instance. */
export type Maker = () => unknown;

/** Makers call one another, so deeper trees are left to the general path, which takes no stack. */
const MAX_DEPTH = 32;

/**
 * A direct way to make a prototype that needs nothing but its constructor, from singletons that exist and from other
 * such prototypes. It gives what the general path would, without the bookkeeping that waiting needs.
 */
export function compileMaker(slot: Slot, path: readonly string[] = []): Maker | undefined {
  if (slot.isReady) {
    const bean = slot.creation!.result;
    return () => bean;
  }
  const { recipe, scope, label } = slot.definition;
  if (!slot.isPlain || scope !== 'prototype' || recipe.kind !== 'class' || path.length > MAX_DEPTH) return undefined;
  if (traitsOf(recipe.type).beanMethods.length > 0) return undefined;

  const here = [...path, label];
  const makers: Maker[] = [];
  for (const { point, wire } of slot.plan.injections) {
    const maker =
      wire.kind === 'bean'
        ? compileMaker(slot.creator.slotOf(wire.definition), here)
        : wire.kind === 'supplied' && wire.get;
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

/** The common arities are spelt out, because spreading an array costs more than a small constructor does. */
function construct(Type: new (...args: unknown[]) => unknown, makers: Maker[], fail: (error: unknown) => never): Maker {
  const [a, b, c] = makers as [Maker, Maker, Maker];
  const arity = makers.length;
  return () => {
    try {
      if (arity === 0) return new Type();
      if (arity === 1) return new Type(a());
      if (arity === 2) return new Type(a(), b());
      if (arity === 3) return new Type(a(), b(), c());
      return new Type(...makers.map((make) => make()));
    } catch (error) {
      return fail(error);
    }
  };
}

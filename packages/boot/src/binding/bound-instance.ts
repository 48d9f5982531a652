import { UsageError, type Class, type Environment, type PropertySource } from '@vernal/core';
import { Binding, sourcesOf, type PropertyPathView, type Field } from '@vernal/core/internal';
import type { BoundClass } from './bound-classes.js';

/** An object that was bound: the instance itself, or one nested in it. */
export interface BoundObject {
  readonly branch: PropertyPathView;
  readonly fields: readonly Field[];
  /** The names of the fields whose settings could not be converted. */
  readonly failed: Set<string>;
}

/** A class bound from an environment, with a record of which settings went where. */
export class BoundInstance {
  readonly instance: object;
  readonly sources: readonly PropertySource[];
  /** The branch at the prefix. */
  readonly branch: PropertyPathView;
  readonly problems: readonly Error[];
  /** False if binding stopped at a limit. */
  readonly complete: boolean;
  readonly objects = new Map<object, BoundObject>();
  /** The branches that scalars and lists were read from. */
  readonly leaves: { readonly branch: PropertyPathView; readonly kind: 'scalar' | 'list' }[] = [];

  constructor(
    readonly environment: Environment,
    readonly bound: BoundClass,
  ) {
    this.instance = blankOf(bound.type);
    this.sources = sourcesOf(environment);
    const binding = new Binding(this.sources, {
      onObject: (branch, object, fields) => this.objects.set(object, { branch, fields, failed: new Set() }),
      onLeaf: (branch, kind) => this.leaves.push({ branch, kind }),
      onFailure: (object, { name }) => this.objects.get(object)?.failed.add(name),
    });
    this.branch = binding.root.at(bound.prefix);
    binding.fill(this.branch, this.instance);
    this.problems = binding.problems;
    this.complete = !binding.stopped;
  }
}

/** An instance that holds its defaults. */
export function blankOf(type: Class): object {
  if (type.length > 0) {
    throw new UsageError(
      `${type.name} cannot be bound, because its constructor takes parameters. Declare its settings as fields.`,
    );
  }
  return new (type as new () => object)();
}

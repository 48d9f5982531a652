import { UsageError, type Class, type Environment, type PropertySource } from '@vernal/core';
import {
  type AlteredMapKey,
  Binding,
  fieldsOf,
  sourcesOf,
  type PropertyPathView,
  type Field,
} from '@vernal/core/internal';
import type { BoundClass } from './bound-classes.js';
import { isRetiredKey } from './retired-keys.js';

/** An object that was bound: the instance itself, or one nested in it. */
export interface BoundObject {
  readonly view: PropertyPathView;
  readonly fields: readonly Field[];
  /** The names of the fields whose settings could not be converted. */
  readonly failed: Set<string>;
}

/** The result of binding a class, with a record of the path that each value was read from. */
export class BoundInstance {
  readonly instance: object;
  readonly sources: readonly PropertySource[];
  /** The view of the class's prefix. */
  readonly view: PropertyPathView;
  readonly problems: readonly Error[];
  /** False if binding stopped at a limit. */
  readonly complete: boolean;
  readonly objects = new Map<object, BoundObject>();
  /** The paths that scalars and lists were read from. */
  readonly leaves: { readonly view: PropertyPathView; readonly kind: 'scalar' | 'list' }[] = [];
  readonly alteredMapKeys: AlteredMapKey[] = [];

  constructor(
    readonly environment: Environment,
    readonly bound: BoundClass,
  ) {
    this.instance = createWithDefaults(bound.type);
    this.sources = sourcesOf(environment);
    const binding = new Binding(this.sources, {
      onObject: (view, object, fields) => this.objects.set(object, { view, fields, failed: new Set() }),
      onLeaf: (view, kind) => this.leaves.push({ view, kind }),
      onFailure: (object, { name }) => this.objects.get(object)?.failed.add(name),
      onAlteredMapKey: (key) => this.alteredMapKeys.push(key),
      ignoresValueOfGroup: ({ key }) => isRetiredKey(key),
    });
    this.view = binding.root.at(bound.prefix);
    // With a schema, only the fields that `@Property` gives a type are converted here. The schema converts the others.
    const fields = bound.schema && fieldsOf(this.instance).filter(({ hasExplicitType }) => hasExplicitType);
    binding.bindFields(this.view, this.instance, fields);
    this.problems = binding.problems;
    this.complete = !binding.stopped;
  }
}

/** Creates an instance that has its default values. */
export function createWithDefaults(type: Class): object {
  if (type.length > 0) {
    throw new UsageError(
      `${type.name} cannot be bound, because its constructor takes parameters. Declare its settings as fields.`,
    );
  }
  return new (type as new () => object)();
}

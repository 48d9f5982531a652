import type { PropertySource } from '@vernal/core';
import {
  PropertyPathView,
  isIndex,
  joinKey,
  nearest,
  prefixSpellings,
  relax,
  segmentsOf,
  type Setting,
  VariablesPropertySource,
} from '@vernal/core/internal';
import type { BoundClass } from './bound-classes.js';
import { BoundInstance } from './bound-instance.js';
import { UnknownPropertyError } from './errors.js';

/** A setting that no field reads. */
interface Stray {
  readonly setting: Setting;
  readonly suggestion?: string | undefined;
}

const identityOf = (source: PropertySource, key: string): string => `${source.name}\0${key}`;

/**
 * The keys in files that lie below a class's prefix and match no field. Where the prefixes of a context's classes
 * overlap, a key that any of them reads is known, and one that none reads is left to the nearest class.
 */
export function unknownKeysOf(own: BoundInstance, otherClasses?: () => readonly BoundClass[]): UnknownPropertyError[] {
  const strays = straysOf(own);
  const all = strays.size > 0 ? (otherClasses?.() ?? []) : [];
  const [nearestFirst, root] = [all.toSorted(byNearness), PropertyPathView.root(own.sources)];
  for (const other of all) {
    if (other === own.bound) continue;
    const shared = [...root.at(other.prefix).settings()]
      .map(({ source, name }) => identityOf(source, name))
      .filter((identity) => strays.has(identity));
    if (shared.length === 0) continue;
    const theirs = straysOf(new BoundInstance(own.environment, other));
    const nearer = nearestFirst.indexOf(other) < nearestFirst.indexOf(own.bound);
    for (const identity of shared) {
      const [mine, stray] = [strays.get(identity), theirs.get(identity)];
      if (!stray && other.prefix === '') continue;
      if (nearer || !stray) strays.delete(identity);
      else if (mine && !mine.suggestion) strays.set(identity, stray);
    }
  }
  return Array.from(
    strays.values(),
    ({ setting, suggestion }) => new UnknownPropertyError(setting.key, own.bound.type.name, setting.origin, suggestion),
  );
}

function byNearness(a: BoundClass, b: BoundClass): number {
  return segmentsOf(b.prefix).length - segmentsOf(a.prefix).length || Number(b.strict) - Number(a.strict);
}

function straysOf({ objects, leaves }: BoundInstance): Map<string, Stray> {
  const strays = new Map<string, Stray>();
  const collect = (
    view: PropertyPathView,
    isKnown: (id: string) => boolean,
    suggest: (id: string) => string | undefined,
  ): void => {
    for (const { source, nodes = [] } of view.sourceNodes) {
      if (source instanceof VariablesPropertySource) continue;
      for (const [id, children] of nodes.flatMap((node) => [...node.children])) {
        if (isKnown(id)) continue;
        const suggestion = suggest(id);
        for (const setting of new PropertyPathView(view.key, [{ source, nodes: children }]).settings()) {
          if (setting.origin.file === undefined) continue;
          const spelt = suggestion && prefixSpellings(suggestion).at(setting.key.startsWith('spring.') ? -1 : 0);
          strays.set(identityOf(source, setting.name), { setting, suggestion: spelt });
        }
      }
    }
  };

  for (const { view, fields } of objects.values()) {
    // With no prefix, every key of the application lies below the class.
    if (view.key === '') continue;
    const keys = new Map(fields.map(({ key }) => [relax(key), key]));
    const suggest = (id: string): string | undefined => {
      const key = keys.get(nearest(id, keys.keys()) ?? '');
      return key && joinKey(view.key, key);
    };
    collect(view, (id) => keys.has(id), suggest);
  }
  for (const { view, kind } of leaves) {
    if (view.hasChildren)
      collect(
        view,
        (id) => kind === 'list' && isIndex(id),
        () => view.key,
      );
  }
  // In a map, `a.b` is an entry of its own although it lies below the entry `a`.
  for (const { view } of strays.size > 0 ? leaves : []) {
    for (const { source, nodes = [] } of view.sourceNodes) {
      for (const { key } of nodes) if (key !== undefined) strays.delete(identityOf(source, key));
    }
  }
  return strays;
}

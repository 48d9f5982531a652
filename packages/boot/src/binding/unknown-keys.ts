import type { PropertySource, StartupWarning } from '@vernal/core';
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
import { isRetiredKey } from './retired-keys.js';
import { settingWarning } from './warnings.js';

/** A setting that no field reads. */
interface UnreadSetting {
  readonly setting: Setting;
  readonly suggestion?: string | undefined;
}

const identityOf = (source: PropertySource, key: string): string => `${source.name}\0${key}`;

/**
 * The keys in files that lie below a class's prefix and match no field. Where the prefixes of a context's classes
 * overlap, a key that any of them reads is known, and one that none reads is left to the nearest class.
 */
export function unknownKeysOf(own: BoundInstance, otherClasses?: () => readonly BoundClass[]): UnknownPropertyError[] {
  const unread = unreadSettingsOf(own);
  const all = unread.size > 0 ? (otherClasses?.() ?? []) : [];
  const [longestFirst, root] = [all.toSorted(byPrefixLength), PropertyPathView.root(own.sources)];
  for (const other of all) {
    if (other === own.bound) continue;
    const shared = [...root.at(other.prefix).settings()]
      .map(({ source, name }) => identityOf(source, name))
      .filter((identity) => unread.has(identity));
    if (shared.length === 0) continue;
    // The keys of a schema are known only by running it, so that class reports its own unknown keys.
    const theirs = other.schema
      ? new Map<string, UnreadSetting>()
      : unreadSettingsOf(new BoundInstance(own.environment, other));
    const isMoreSpecific = longestFirst.indexOf(other) < longestFirst.indexOf(own.bound);
    for (const identity of shared) {
      const [mine, theirUnread] = [unread.get(identity), theirs.get(identity)];
      if (!theirUnread && other.prefix === '') continue;
      if (isMoreSpecific || !theirUnread) unread.delete(identity);
      else if (mine && !mine.suggestion) unread.set(identity, theirUnread);
    }
  }
  return Array.from(
    unread.values(),
    ({ setting, suggestion }) => new UnknownPropertyError(setting.key, own.bound.type.name, setting.origin, suggestion),
  );
}

/** The warnings for unknown keys. Retired keys are left out, because they get a warning of their own. */
export function unknownKeyWarnings(errors: readonly UnknownPropertyError[]): StartupWarning[] {
  return errors
    .filter(({ key }) => !isRetiredKey(key))
    .map(({ messageParts, origin }) =>
      settingWarning('UNKNOWN_PROPERTY', messageParts!.description, origin, messageParts!.action),
    );
}

function byPrefixLength(a: BoundClass, b: BoundClass): number {
  return segmentsOf(b.prefix).length - segmentsOf(a.prefix).length || Number(b.strict) - Number(a.strict);
}

function unreadSettingsOf({ objects, leaves }: BoundInstance): Map<string, UnreadSetting> {
  const unread = new Map<string, UnreadSetting>();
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
          unread.set(identityOf(source, setting.name), { setting, suggestion: spelt });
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
  for (const { view } of unread.size > 0 ? leaves : []) {
    for (const { source, nodes = [] } of view.sourceNodes) {
      for (const { key } of nodes) if (key !== undefined) unread.delete(identityOf(source, key));
    }
  }
  return unread;
}

import type { Origin, PropertySource } from '@vernal/core';
import { PropertyPathView, checkProfileName } from '@vernal/core/internal';
import { itemsOf, settingsAt, type Resolve } from './list-settings.js';

/** The profiles of a run, with their groups expanded. */
export interface Profiles {
  readonly active: readonly string[];
  readonly defaults: readonly string[];
}

/** Computes the profiles, in this order: added by option, included by any source, set in code, listed as active. */
export function selectProfiles(
  sources: readonly PropertySource[],
  resolve: Resolve,
  added: readonly string[],
  inCode: Profiles,
): Profiles {
  const root = PropertyPathView.root(sources);
  const check = (name: string, origin?: Origin): void => checkProfileName(name, sources, origin);
  const namesAt = (list: PropertyPathView): string[] =>
    itemsOf(settingsAt(list), resolve).map(({ text, origin }) => {
      check(text, origin);
      return text;
    });

  const expand = (names: readonly string[]): string[] => {
    const expanded = new Set<string>();
    const pending = names.toReversed();
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      if (expanded.has(name)) continue;
      check(name);
      expanded.add(name);
      for (const member of namesAt(root.at(`vernal.profiles.group.${name}`)).reverse()) pending.push(member);
    }
    return [...expanded];
  };

  const included = root.at('vernal.profiles.include').split().flatMap(namesAt);
  const defaults = root.at('vernal.profiles.default');
  return {
    active: expand([...added, ...included, ...inCode.active, ...namesAt(root.at('vernal.profiles.active'))]),
    defaults: expand(settingsAt(defaults).length > 0 ? namesAt(defaults) : inCode.defaults),
  };
}

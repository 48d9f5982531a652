import { ConfigLimitError, type Origin, type PropertySource } from '@vernal/core';
import { PropertyPathView, isIndex, ResolvedValue, type Setting } from '@vernal/core/internal';

/** Each profile and each location causes several file system calls. */
const MAX_ITEMS = 1000;

/** One item of a key that controls loading, such as a profile or an import. */
export interface ListItem {
  readonly text: string;
  readonly origin?: Origin;
}

/** Resolves the placeholders of a setting. */
export type Resolve = (setting: Setting) => string;

/** Returns a function that resolves placeholders in these sources. */
export function resolveIn(sources: readonly PropertySource[]): Resolve {
  return (setting) => ResolvedValue.of(setting, sources).text;
}

/** The settings that make up a list in the highest source that has it: one value, or its indexed items. */
export function listSettings(sources: readonly PropertySource[], key: string): Setting[] {
  return settingsAt(PropertyPathView.root(sources).at(key));
}

/** Like `listSettings`, for a path view. */
export function settingsAt(list: PropertyPathView): Setting[] {
  for (const own of list.split()) {
    const indexes = own.sourceNodes[0]!.nodes?.flatMap((node) => [...node.children.keys()].filter(isIndex)) ?? [];
    const items = [...new Set(indexes)].sort((a, b) => Number(a) - Number(b)).map((index) => own.at(`[${index}]`));
    const settings = own.setting ? [own.setting] : items.flatMap((item) => item.setting ?? []);
    if (settings.length > 0) return settings;
  }
  return [];
}

/** The trimmed, non-empty items of a list's settings, each with its origin. */
export function itemsOf(settings: readonly Setting[], resolve: Resolve): ListItem[] {
  const items: ListItem[] = [];
  for (const setting of settings) {
    const { key, origin } = setting;
    const text = resolve(setting);
    if (items.length + text.split(/[,;]/, MAX_ITEMS + 1).length > MAX_ITEMS) {
      throw new ConfigLimitError(key, 'lists more than 1,000 items', MAX_ITEMS, origin);
    }
    for (const item of text.split(',')) if (item.trim()) items.push({ text: item.trim(), origin });
  }
  return items;
}

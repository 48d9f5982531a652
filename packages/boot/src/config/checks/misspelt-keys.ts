import type { PropertySource, StartupWarning } from '@vernal/core';
import {
  findSetting,
  PropertyPathView,
  prefixSpellings,
  segmentsOf,
  Setting,
  VariablesPropertySource,
} from '@vernal/core/internal';
import { retiredKeys } from '../../binding/retired-keys.js';
import { settingWarning } from '../../binding/warnings.js';
import { SourceNames } from '../source-names.js';
import { type KnownKey, type KnownKeys, normalize, startsLike } from './known-keys.js';
import { isOneEditAway } from './one-edit.js';

/** Bounds the time that the check takes for a generated file. */
const MAX_KEYS_PER_SOURCE = 2000;

/** Shorter keys, such as `host` and `port`, are too often one edit away from an unrelated name. */
const SHORTEST_KEY = 7;

/**
 * Finds the arguments, variables and keys in files that nothing reads, but that are almost a key that is read.
 * `boundPrefixes` are skipped in files, because binding reports every unknown key below them.
 */
export function findMisspeltKeys(
  sources: readonly PropertySource[],
  known: KnownKeys,
  boundPrefixes: readonly string[],
): StartupWarning[] {
  const starts = boundPrefixes.flatMap((prefix) => prefixSpellings(`${prefix}.`));
  const warnings: StartupWarning[] = [];
  for (const source of sources) {
    const isVariables = source instanceof VariablesPropertySource;
    const isGivenAtLaunch = isVariables || source.name === SourceNames.arguments;
    let count = 0;
    for (const name of source.keys?.() ?? []) {
      if (!isGivenAtLaunch && starts.some((start) => name.startsWith(start))) continue;
      if (++count > MAX_KEYS_PER_SOURCE) break;
      const intended = intendedKey(source, name, known);
      const setting = intended === undefined ? undefined : Setting.read(source, name);
      if (!setting) continue;
      const fix = `Did you mean ${spellLike(setting, intended!)}?`;
      warnings.push(settingWarning('MISSPELT_PROPERTY', `Nothing reads ${name}.`, setting.origin, fix));
    }
  }
  return warnings;
}

/** The key that a setting was probably meant to be, unless the setting is read as it is. */
function intendedKey(source: PropertySource, name: string, known: KnownKeys): string | undefined {
  const from = source instanceof VariablesPropertySource ? source.prefix.length : 0;
  const id = normalize(name.slice(from));
  if (source.name === SourceNames.arguments && isOneEditAway(id, 'debug')) return 'debug';

  const candidates = known.candidatesFor(id);
  const related = candidates.filter((each) => startsLike(id, each.id));
  if (related.length === 0 || related.some((each) => each.id === id && reads(each, source, name))) return undefined;

  const segments = segmentsOf(name, from, source instanceof VariablesPropertySource);
  for (let count = segments.length; count > 0; count--) {
    const { end } = segments[count - 1]!;
    const start = normalize(name.slice(from, end));
    const match = related.find(
      (each) =>
        (count === segments.length || each.hasEntries) &&
        each.id.length >= SHORTEST_KEY &&
        each.key.includes('.') &&
        (each.id === start || isOneEditAway(start, each.id)) &&
        !isSetIn(source, each),
    );
    if (match) return candidates.some((each) => reads(each, source, name)) ? undefined : match.key + name.slice(end);
  }
  return undefined;
}

function reads({ key, hasEntries }: KnownKey, source: PropertySource, name: string): boolean {
  if (findSetting([source], key)?.name === name) return true;
  return hasEntries && [...PropertyPathView.root([source]).at(key).settings()].some((each) => each.name === name);
}

/** If the source also sets the key itself, a similar name in it is a different setting. */
function isSetIn(source: PropertySource, { key }: KnownKey): boolean {
  return PropertyPathView.root([source]).at(key).sourceNodes.length > 0;
}

/** Writes a key in the form of a setting: as a variable, as an argument, or with the prefix `spring`. */
function spellLike({ source, name }: Setting, key: string): string {
  const isVariable = source instanceof VariablesPropertySource;
  const usesSpring = isOneEditAway(name.toLowerCase().split(/[._]/)[0]!, 'spring') || /(^|_)spring[._]/i.test(name);
  const spelt = prefixSpellings(key).at(usesSpring ? -1 : 0)!;
  if (isVariable) return source.prefix + spelt.toUpperCase().replace(/[.-]/g, '_');
  return source.name === SourceNames.arguments ? `--${spelt}` : spelt;
}

/** Finds the keys that only earlier versions of Spring Boot read, unless the application reads them itself. */
export function findRetiredKeys(sources: readonly PropertySource[], known: KnownKeys): StartupWarning[] {
  const root = PropertyPathView.root(sources.filter((source) => source.keys !== undefined));
  return retiredKeys().flatMap(({ key, replacement, isPrefix }) => {
    const view = root.at(key);
    const [setting] = isPrefix ? view.settings() : [view.setting];
    if (!setting) return [];
    const { source, name, origin } = setting;
    const id = normalize(name.slice(source instanceof VariablesPropertySource ? source.prefix.length : 0));
    if (known.candidatesFor(id).some((each) => reads(each, source, name))) return [];
    const description = `${name} has no effect: only earlier versions of Spring Boot read it.`;
    return [settingWarning('RETIRED_PROPERTY', description, origin, `Its replacement is ${replacement}.`)];
  });
}

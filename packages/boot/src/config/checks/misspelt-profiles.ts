import type { Environment, StartupWarning } from '@vernal/core';
import { findSetting, sourcesOf } from '@vernal/core/internal';
import { settingWarning } from '../../binding/warnings.js';
import type { LoadedConfig } from '../files/load-config-files.js';
import { namesIn } from './misplaced-files.js';
import { isOneEditAway } from './one-edit.js';

/** Finds the active profiles that no file, document, group or bean uses, but that are almost one that is used. */
export function findMisspeltProfiles(
  environment: Environment,
  { documents, fileFinder }: LoadedConfig,
  beanExpressions: Iterable<string>,
): StartupWarning[] {
  const { activeProfiles } = environment;
  if (activeProfiles.length === 0) return [];
  const expressions = documents.flatMap(({ activation }) => activation.profiles.map(({ text }) => text));
  const used = new Set([
    ...[...beanExpressions, ...expressions].flatMap((expression) => expression.split(/[()&|!,\s]+/)),
    ...documents.flatMap(({ resource }) => resource.profile ?? []),
  ]);
  const unused = activeProfiles.filter(
    (profile) => !used.has(profile) && !environment.containsProperty(`vernal.profiles.group.${profile}`),
  );
  if (unused.length === 0) return [];

  const { searchedFolders, formats, options } = fileFinder;
  for (const name of [...searchedFolders].flatMap((folder) => namesIn(folder, fileFinder))) {
    const base = options.names.find((each) => name.startsWith(`${each}-`));
    const dot = name.lastIndexOf('.');
    if (base !== undefined && formats.has(name.slice(dot + 1))) used.add(name.slice(base.length + 1, dot));
  }
  const origin = findSetting(sourcesOf(environment), 'vernal.profiles.active');
  return unused.flatMap((profile) => {
    const inactive = [...used].filter((other) => !activeProfiles.includes(other));
    const similar =
      inactive.find((other) => other.toLowerCase() === profile.toLowerCase()) ??
      inactive.find((other) => isSimilar(profile, other));
    // An empty file has no document, so it is only seen in its folder.
    if (similar === undefined || used.has(profile)) return [];
    const description = `No config file or bean uses the active profile ${profile}.`;
    const place = origin?.text.includes(profile) ? origin.origin : undefined;
    return [settingWarning('MISSPELT_PROFILE', description, place, `Did you mean ${similar}?`)];
  });
}

/** The usual short and long names of one stage. */
const SYNONYMS = [/^(prod|prd|production)$/, /^(dev|develop|development)$/, /^(stg|stage|staging)$/, /^test(ing)?$/];

function isSimilar(profile: string, other: string): boolean {
  const [a, b] = [profile.toLowerCase(), other.toLowerCase()];
  if (SYNONYMS.some((names) => names.test(a) && names.test(b))) return true;
  // `eu` and `us`, or `zone-a` and `zone-b`, are different profiles.
  const isVariant = a.length === b.length && a.slice(0, -1) === b.slice(0, -1) && /[-_.].{1,2}$/.test(a);
  return b.length > 2 && !isVariant && isOneEditAway(a, b);
}

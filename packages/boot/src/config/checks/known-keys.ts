import type { PropertySource } from '@vernal/core';
import { type EnvironmentUsage, relax } from '@vernal/core/internal';
import type { BoundClass } from '../../binding/bound-classes.js';
import { describeProperties } from '../../binding/describe.js';
import type { PropertyDescription } from '../../binding/description.js';
import { DocumentSource } from '../files/documents.js';
import { isOneEditAway } from './one-edit.js';

/** A key that something reads. */
export interface KnownKey {
  readonly key: string;
  /** The result of `normalize`. */
  readonly id: string;
  /** Whether keys below it may be read too, as for a list or a map. */
  readonly hasEntries: boolean;
}

/** The keys that boot reads before there is a context, and that no class binds. */
const BOOT_KEYS = [
  ...['active', 'default', 'include', 'group', 'validate'].map((name) => `vernal.profiles.${name}`),
  ...['name', 'location', 'additional-location', 'import', 'on-not-found'].map((name) => `vernal.config.${name}`),
  ...['on-profile', 'on-cloud-platform'].map((name) => `vernal.config.activate.${name}`),
  ...['application.name', 'application.json', 'dotenv.enabled', 'dotenv.timeout'].map((name) => `vernal.${name}`),
];

/** A key or a variable's name without case and punctuation, and with the prefix `spring` as `vernal`. */
export function normalize(key: string): string {
  return relax(key).replace(/^spring/, 'vernal');
}

/** The keys that an application reads: those of its bound classes, and those that it asked the environment for. */
export class KnownKeys {
  readonly #requested: KnownKey[];
  readonly #classes: { readonly bound: BoundClass; readonly id: string; keys?: KnownKey[] }[];

  constructor(classes: readonly BoundClass[], usage: EnvironmentUsage, sources: readonly PropertySource[]) {
    const texts = [...usage.expressions];
    for (const source of sources) {
      if (!(source instanceof DocumentSource)) continue;
      for (const { value } of source.entries.values()) if (String(value).includes('${')) texts.push(value);
    }
    const inPlaceholders = texts.flatMap((text) => Array.from(text.matchAll(/\$\{([\w.-]+)[:}]/g), ([, key]) => key!));
    const keys = new Set([...BOOT_KEYS, ...usage.keys, ...inPlaceholders]);
    this.#requested = Array.from(keys, (key) => ({ key, id: normalize(key), hasEntries: true }));
    this.#classes = classes.map((bound) => ({ bound, id: normalize(bound.prefix) }));
  }

  /** The known keys that a setting might be. The fields of a class are listed only if its prefix is similar. */
  candidatesFor(id: string): KnownKey[] {
    const similar = this.#classes.filter((each) => startsLike(id, each.id));
    return [...similar.flatMap((each) => (each.keys ??= keysOf(each.bound))), ...this.#requested];
  }
}

/** Whether a normalized key starts with a prefix, or with something one edit away from it. */
export function startsLike(id: string, prefix: string): boolean {
  if (id.startsWith(prefix)) return true;
  // One edit leaves one of the first two characters among the first two.
  if (id[0] !== prefix[0] && id[0] !== prefix[1] && id[1] !== prefix[0] && id[1] !== prefix[1]) return false;
  return [-1, 0, 1].some((extra) => isOneEditAway(id.slice(0, prefix.length + extra), prefix));
}

function keysOf({ type, prefix }: BoundClass): KnownKey[] {
  const leavesOf = (properties: readonly PropertyDescription[]): KnownKey[] =>
    properties.flatMap(({ key, type: described }) =>
      described.kind === 'object'
        ? leavesOf(described.properties)
        : [{ key, id: normalize(key), hasEntries: described.kind !== 'scalar' }],
    );
  try {
    return leavesOf(describeProperties(type, prefix).properties);
  } catch {
    return []; // Binding reports a class that cannot be created.
  }
}

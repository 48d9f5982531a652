import { messageOf, VernalError } from '../support/errors/vernal-error.js';
import { ResolvedValue } from './binding/resolved-value.js';
import { segmentsOf } from './property-name.js';
import { isSecretKey, MASK, maskWithinValue } from './secrets.js';
import { PropertyPathView, findSetting } from './sources/property-path-view.js';
import type { Origin } from './sources/origin.js';
import { VariablesPropertySource, type PropertySource } from './sources/property-source.js';
import type { Setting } from './sources/setting.js';

/** The value of one key in one source. Secrets are masked, so every field can be printed. */
export interface PropertyExplanation {
  /** The key or variable, as the source spells it. */
  readonly key: string;
  /** As it was written, placeholders included. */
  readonly text: string;
  /** With its placeholders resolved. Absent if that fails. */
  readonly value?: string;
  /** Why the placeholders cannot be resolved. */
  readonly problem?: string;
  readonly origin: Origin;
  /** A higher source sets the same key. */
  readonly overridden: boolean;
}

/** One property source with its values. Secrets are masked, so every field can be printed. */
export interface PropertySourceExplanation {
  readonly name: string;
  /** In the source's order. Empty for a source that cannot list its keys. */
  readonly properties: readonly PropertyExplanation[];
}

/** The values of every source, highest first. */
export function explainSources(sources: readonly PropertySource[]): PropertySourceExplanation[] {
  const seen = new Set<string>();
  return sources.map((source) => {
    const settings = [...PropertyPathView.root([source]).settings()];
    const properties = settings.map((setting) => explain(setting, sources, seen.has(identityOf(setting))));
    for (const setting of settings) seen.add(identityOf(setting));
    return { name: source.name, properties };
  });
}

/** Every source's value for a key, highest first, followed by the values of the keys below it. */
export function explainKey(sources: readonly PropertySource[], key: string): PropertyExplanation[] {
  const own = sources.flatMap((source) => findSetting([source], key) ?? []);
  const isOwn = (setting: Setting): boolean =>
    own.some((it) => it.source === setting.source && it.name === setting.name);
  const below = [...PropertyPathView.root(sources).at(key).settings()].filter((setting) => !isOwn(setting));
  const seen = new Set<string>();
  return [
    ...own.map((setting, index) => explain(setting, sources, index > 0)),
    ...below.map((setting) => explain(setting, sources, seen.size === seen.add(identityOf(setting)).size)),
  ];
}

function identityOf({ source, name }: Setting): string {
  const variable = source instanceof VariablesPropertySource;
  const ids = segmentsOf(name, variable ? source.prefix.length : 0, variable).map(({ id }) => id);
  return ids.join('').replace(/^spring/, 'vernal');
}

function explain(setting: Setting, sources: readonly PropertySource[], overridden: boolean): PropertyExplanation {
  const mask = (text: string, secret: boolean): string => (secret && text !== '' ? MASK : maskWithinValue(text));
  // The default of `${db.password:swordfish}` is a secret under any key.
  const defaulted = setting.text.match(/\$\{[^${}:]*:/g) ?? [];
  const text = mask(setting.text, setting.secret || defaulted.some((start) => isSecretKey(start.slice(2, -1))));
  const facts = { key: setting.name, text, origin: setting.origin, overridden };
  try {
    const value = ResolvedValue.of(setting, sources);
    return { ...facts, value: mask(value.text, value.secret) };
  } catch (error) {
    if (!(error instanceof VernalError)) throw error;
    return { ...facts, problem: messageOf(error) };
  }
}

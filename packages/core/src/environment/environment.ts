import { UsageError } from '../support/errors/vernal-error.js';
import { readExpression, readKey } from './binding/read-value.js';
import { explainKey, type PropertyExplanation } from './explanation.js';
import { missingProperty, Resolution } from './placeholders.js';
import { checkProfileName, matchesExpression } from './profiles.js';
import { listOf, type PropertyType, type PropertyValue } from './property-type.js';
import { PropertyPathView, findSetting } from './sources/property-path-view.js';
import type { Origin } from './sources/origin.js';
import type { PropertySource } from './sources/property-source.js';
import { PropertySources } from './sources/property-sources.js';

const parents = new WeakMap<Environment, Environment>();
const chosenActive = new WeakMap<Environment, readonly string[]>();
const chosenDefaults = new WeakMap<Environment, readonly string[]>();

/** Every source that an environment reads, highest first: its own, then those it inherits. */
export function sourcesOf(environment: Environment): readonly PropertySource[] {
  const parent = parents.get(environment);
  const { all } = environment.propertySources;
  return parent ? all.concat(sourcesOf(parent)) : all;
}

/** The profiles that were set in code or inherited, leaving out what the environment's own properties say. */
export function chosenProfilesOf(environment: Environment): { active: readonly string[]; defaults: readonly string[] } {
  const parent = parents.get(environment);
  return {
    active: [...(parent?.activeProfiles ?? []), ...(chosenActive.get(environment) ?? [])],
    defaults: chosenDefaults.get(environment) ?? parent?.defaultProfiles ?? ['default'],
  };
}

/** An application's settings and profiles. Keys are relaxed: `shop.page-size` finds `shop.pageSize` and `SHOP_PAGESIZE`. */
export class Environment {
  /** The sources of values, highest precedence first. A new environment has none. */
  readonly propertySources = new PropertySources();

  /** The text of a key with its placeholders resolved, or `undefined` if no source sets it. */
  getProperty(key: string): string | undefined;
  /** The value of a key as a type, or `undefined` if no source sets it. A value that does not convert throws. */
  getProperty<P extends PropertyType>(key: string, type: P): PropertyValue<P> | undefined;
  getProperty(key: string, type: PropertyType = String): unknown {
    return readKey(sourcesOf(this), key, type);
  }

  /** Like `getProperty`, but a key that is not set throws. */
  getRequiredProperty(key: string): string;
  getRequiredProperty<P extends PropertyType>(key: string, type: P): PropertyValue<P>;
  getRequiredProperty(key: string, type: PropertyType = String): unknown {
    const value = this.getProperty(key, type);
    if (value === undefined) throw missingProperty(sourcesOf(this), key);
    return value;
  }

  /** Whether any source sets the key, or a key below it. */
  containsProperty(key: string): boolean {
    const sources = sourcesOf(this);
    return findSetting(sources, key) !== undefined || PropertyPathView.root(sources).at(key).hasChildren;
  }

  /** Where the winning value of a key was written. */
  getOrigin(key: string): Origin | undefined {
    return findSetting(sourcesOf(this), key)?.origin;
  }

  /** What each source says of a key and of the keys below it, highest first, with secrets masked. */
  explain(key: string): PropertyExplanation[] {
    return explainKey(sourcesOf(this), key);
  }

  /** Replaces each `${key}` or `${key:default}` in a text. One with no value throws. */
  resolvePlaceholders(text: string): string {
    return new Resolution(sourcesOf(this)).resolve(text);
  }

  /** Resolves a text's placeholders and converts the result, as `@Value` does. */
  resolveValue(expression: string): string;
  resolveValue<P extends PropertyType>(expression: string, type: P): PropertyValue<P>;
  /** @internal */
  resolveValue(expression: string, type?: PropertyType): unknown;
  resolveValue(expression: string, type: PropertyType = String): unknown {
    return readExpression(sourcesOf(this), expression, type);
  }

  /** The profiles that are switched on; a later one beats an earlier one. Until set, `vernal.profiles.active` tells. */
  get activeProfiles(): readonly string[] {
    const listed = chosenActive.has(this) ? [] : (this.#listed('vernal.profiles.active') ?? []);
    return [...new Set([...chosenProfilesOf(this).active, ...listed])];
  }

  /** The profiles that count while none is active. */
  get defaultProfiles(): readonly string[] {
    return chosenDefaults.get(this) ?? this.#listed('vernal.profiles.default') ?? chosenProfilesOf(this).defaults;
  }

  /** Replaces the active profiles. */
  setActiveProfiles(...profiles: (string | readonly string[])[]): void {
    chosenActive.set(this, checked(profiles.flat()));
  }

  /** Replaces the default profiles. */
  setDefaultProfiles(...profiles: (string | readonly string[])[]): void {
    chosenDefaults.set(this, checked(profiles.flat()));
  }

  /** Whether any of the expressions holds, such as `production & !eu`. */
  matchesProfiles(...expressions: string[]): boolean {
    const active = this.activeProfiles;
    const profiles = active.length > 0 ? active : this.defaultProfiles;
    return expressions.map((expression) => matchesExpression(expression, profiles)).includes(true);
  }

  /** Makes a parent's sources, below this environment's own, and its profiles visible here. Later changes show too. */
  inherit(parent: Environment): void {
    if (parent === this) return;
    for (let ancestor = parents.get(parent); ancestor; ancestor = parents.get(ancestor)) {
      if (ancestor === this) throw new UsageError('An environment cannot inherit from its own descendant.');
    }
    parents.set(this, parent);
  }

  #listed(key: string): string[] | undefined {
    return this.getProperty(key, listOf(String))?.filter(Boolean);
  }
}

function checked(profiles: string[]): string[] {
  for (const profile of profiles) checkProfileName(profile);
  return [...new Set(profiles)];
}

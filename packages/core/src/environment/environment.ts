import { UsageError } from '../support/errors/vernal-error.js';
import { oneError, readExpression, readKey } from './binding/read-value.js';
import { explainKey, explainSources, type PropertyExplanation, type PropertySourceExplanation } from './explanation.js';
import { missingProperty, PlaceholderResolver } from './placeholders.js';
import { checkProfileName, matchesExpression } from './profiles.js';
import { listOf, type PropertyType, type PropertyValue } from './property-type.js';
import { PropertyPathView, findSetting } from './sources/property-path-view.js';
import type { Origin } from './sources/origin.js';
import type { PropertySource } from './sources/property-source.js';
import { PropertySources } from './sources/property-sources.js';
import type { EnvironmentUsage } from './usage.js';

/** Makes an environment record what it is asked for. `undefined` stops the recording. */
export function recordUsage(environment: Environment, usage: EnvironmentUsage | undefined): void {
  environment.usage = usage;
}

/** Records a key that was read without a method of the environment. */
export function noteRequestedKey(environment: Environment, key: string): void {
  environment.usage?.keys.add(key);
}

/** Every source that an environment reads, highest first: its own, then those it inherits. */
export function sourcesOf(environment: Environment): readonly PropertySource[] {
  return environment.sources;
}

/** The profiles that were set in code or inherited. The environment's own `vernal.profiles.*` keys are ignored. */
export function chosenProfilesOf(environment: Environment): { active: readonly string[]; defaults: readonly string[] } {
  return environment.chosenProfiles;
}

/** An application's settings and profiles. Keys are relaxed: `shop.page-size` finds `shop.pageSize` and `SHOP_PAGESIZE`. */
export class Environment {
  /** The sources of values, highest precedence first. A new environment has none. */
  readonly propertySources = new PropertySources();
  /** @internal */
  usage: EnvironmentUsage | undefined;
  readonly #requiredKeys = new Set<string>();
  #parent: Environment | undefined;
  #chosenActive: readonly string[] | undefined;
  #chosenDefaults: readonly string[] | undefined;

  /** @internal */
  get sources(): readonly PropertySource[] {
    const { all } = this.propertySources;
    return this.#parent ? all.concat(this.#parent.sources) : all;
  }

  /** @internal */
  get chosenProfiles(): { active: readonly string[]; defaults: readonly string[] } {
    return {
      active: [...(this.#parent?.activeProfiles ?? []), ...(this.#chosenActive ?? [])],
      defaults: this.#chosenDefaults ?? this.#parent?.defaultProfiles ?? ['default'],
    };
  }

  /** The text of a key with its placeholders resolved, or `undefined` if no source sets it. */
  getProperty(key: string): string | undefined;
  /** The value of a key as a type, or `undefined` if no source sets it. A value that does not convert throws. */
  getProperty<P extends PropertyType>(key: string, type: P): PropertyValue<P> | undefined;
  getProperty(key: string, type: PropertyType = String): unknown {
    this.usage?.keys.add(key);
    return readKey(this.sources, key, type);
  }

  /** Like `getProperty`, but a key that is not set throws. */
  getRequiredProperty(key: string): string;
  getRequiredProperty<P extends PropertyType>(key: string, type: P): PropertyValue<P>;
  getRequiredProperty(key: string, type: PropertyType = String): unknown {
    const value = this.getProperty(key, type);
    if (value === undefined) throw missingProperty(this.sources, key);
    return value;
  }

  /** Whether any source sets the key, or a key below it. */
  containsProperty(key: string): boolean {
    this.usage?.keys.add(key);
    const sources = this.sources;
    return findSetting(sources, key) !== undefined || PropertyPathView.root(sources).at(key).hasChildren;
  }

  /** Adds keys that must be set. A context does not start without them, and reports them with its other problems. */
  setRequiredProperties(...keys: (string | readonly string[])[]): void {
    for (const key of keys.flat()) this.#requiredKeys.add(key);
  }

  /** Throws if a key given to `setRequiredProperties` is not set, or has a placeholder that cannot be resolved. */
  validateRequiredProperties(): void {
    const problems = this.requiredPropertyProblems();
    if (problems.length > 0) throw oneError(problems);
  }

  /** @internal */
  requiredPropertyProblems(): Error[] {
    return [...this.#requiredKeys].flatMap((key) => {
      try {
        if (this.getProperty(key) !== undefined || this.containsProperty(key)) return [];
        return [missingProperty(this.sources, key)];
      } catch (error) {
        return [error as Error];
      }
    });
  }

  /** Where the winning value of a key was written. */
  getOrigin(key: string): Origin | undefined {
    return findSetting(this.sources, key)?.origin;
  }

  /** Lists the values that each source has for a key and the keys below it, highest first, with secrets masked. */
  explain(key: string): PropertyExplanation[] {
    return explainKey(this.sources, key);
  }

  /** Lists every source, including inherited ones, with its values and their origins. Highest first, secrets masked. */
  explainSources(): PropertySourceExplanation[] {
    return explainSources(this.sources);
  }

  /** Replaces each `${key}` or `${key:default}` in a text. One with no value throws. */
  resolvePlaceholders(text: string): string {
    this.usage?.expressions.add(text);
    return new PlaceholderResolver(this.sources).resolve(text);
  }

  /** Resolves a text's placeholders and converts the result, as `@Value` does. */
  resolveValue(expression: string): string;
  resolveValue<P extends PropertyType>(expression: string, type: P): PropertyValue<P>;
  /** @internal */
  resolveValue(expression: string, type?: PropertyType): unknown;
  resolveValue(expression: string, type: PropertyType = String): unknown {
    this.usage?.expressions.add(expression);
    return readExpression(this.sources, expression, type);
  }

  /**
   * The active profiles; a later one overrides an earlier one. Read from `vernal.profiles.active` unless set in code.
   */
  get activeProfiles(): readonly string[] {
    const listed = this.#chosenActive ? [] : (this.#listed('vernal.profiles.active') ?? []);
    return [...new Set([...this.chosenProfiles.active, ...listed])];
  }

  /** The profiles that apply when none is active. */
  get defaultProfiles(): readonly string[] {
    return this.#chosenDefaults ?? this.#listed('vernal.profiles.default') ?? this.chosenProfiles.defaults;
  }

  /** Replaces the active profiles. */
  setActiveProfiles(...profiles: (string | readonly string[])[]): void {
    this.#chosenActive = this.#checked(profiles.flat());
  }

  /** Replaces the default profiles. */
  setDefaultProfiles(...profiles: (string | readonly string[])[]): void {
    this.#chosenDefaults = this.#checked(profiles.flat());
  }

  /** Whether any of the expressions matches, such as `production & !eu`. */
  matchesProfiles(...expressions: string[]): boolean {
    for (const expression of expressions) this.usage?.profileExpressions.add(expression);
    const active = this.activeProfiles;
    const profiles = active.length > 0 ? active : this.defaultProfiles;
    return expressions.map((expression) => matchesExpression(expression, profiles)).includes(true);
  }

  /**
   * Adds a parent's sources, below this environment's own, and its profiles. Later changes to the parent are visible.
   */
  inherit(parent: Environment): void {
    if (parent === this) return;
    for (let ancestor = parent.#parent; ancestor; ancestor = ancestor.#parent) {
      if (ancestor === this) throw new UsageError('An environment cannot inherit from its own descendant.');
    }
    this.#parent = parent;
  }

  #listed(key: string): string[] | undefined {
    return this.getProperty(key, listOf(String))?.filter(Boolean);
  }

  #checked(profiles: string[]): string[] {
    for (const profile of profiles) checkProfileName(profile, this.sources);
    return [...new Set(profiles)];
  }
}

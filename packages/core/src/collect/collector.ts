import type { ConditionEvaluation, ConditionOutcome } from '../definitions/conditions/condition.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { Registry } from '../definitions/registry.js';
import type { Environment } from '../environment/environment.js';
import { reachable } from '../support/graph/paths.js';
import type { Candidate } from './candidate.js';
import { ConfigurationClassParser, type Diagnostics } from './configuration-class-parser.js';
import type { Importable } from '../definitions/contracts/import-selector.js';
import { ConditionEvaluator } from './condition-evaluator.js';
import { applyOverride, type Override } from './overrides.js';
import { checkNamesInConditions } from './checks/minified-names.js';
import { checkForSecondCopy } from './checks/second-copy.js';
import { checkForUnusedDecorators } from './checks/unused-decorators.js';
import { dropRedundantScans } from './duplicates.js';
import { markOptionalSettings } from './optional-settings.js';
import { resolveConditions } from './resolve-conditions.js';
import { type SkippedBeanDefinition, switchedOffBeans } from './switched-off.js';
import { linkSupertypes } from './link-types.js';

/** The first stage: turns registered classes into the definitions whose conditions match. */
export class Collector {
  /** The classes and selectors for the next {@link collect}. */
  readonly pending: Importable[] = [];
  readonly overrides: Override[] = [];
  /** The errors found so far. They are reported together with those of the plan. */
  readonly problems: Error[] = [];
  readonly #evaluator: ConditionEvaluator;
  readonly #parser: ConfigurationClassParser;
  #candidates: Candidate[] = [];

  constructor(
    environment: Environment,
    private readonly registry: Registry,
    private readonly diagnostics: Diagnostics,
  ) {
    this.#evaluator = new ConditionEvaluator(environment, registry);
    this.#parser = new ConfigurationClassParser(this.#evaluator, diagnostics);
  }

  get hasPending(): boolean {
    return this.pending.length > 0 || this.overrides.length > 0;
  }

  get evaluations(): ConditionEvaluation[] {
    return this.#evaluator.evaluations;
  }

  get switchedOff(): SkippedBeanDefinition[] {
    return switchedOffBeans(this.#candidates);
  }

  /** A function that gives the outcomes of an enabled definition's conditions, and those of its parents. */
  get conditionsPassed(): (definition: BeanDefinition) => { conditionOn: string; outcome: ConditionOutcome }[] {
    const byDefinition = new Map(this.#candidates.flatMap((each) => each.definitions.map((it) => [it, each] as const)));
    return (definition) => {
      const candidate = byDefinition.get(definition);
      const chain = reachable(candidate ? [candidate] : [], (each) =>
        each.isRoot ? [] : each.parents.filter(({ isOn }) => isOn),
      );
      return [...chain].flatMap(({ label, outcomes }) => outcomes.map((outcome) => ({ conditionOn: label, outcome })));
    };
  }

  /** Sets what each bean implements, as `@vernal/compiler` has recorded it. */
  async linkSupertypes(unregistered: readonly BeanDefinition[] = []): Promise<void> {
    await linkSupertypes(unregistered);
    if (await linkSupertypes(this.registry.definitions)) this.registry.invalidate();
  }

  /** Looks for decorators that have no effect. Call it once the definitions are final. */
  checkDecorators(): void {
    const { scannedFiles } = this.#parser;
    const { warnings } = this.diagnostics;
    this.problems.push(...checkForSecondCopy(this.registry.definitions, scannedFiles, warnings));
    this.problems.push(...checkForUnusedDecorators(scannedFiles, () => this.#allDefinitions(), warnings));
  }

  #allDefinitions(): BeanDefinition[] {
    const registries = reachable([this.registry], ({ parent }) => (parent ? [parent] : []));
    return [
      ...[...registries].flatMap(({ definitions }) => [...definitions]),
      ...this.#candidates.flatMap(({ definitions }) => definitions),
      ...this.switchedOff.map(({ definition }) => definition),
    ];
  }

  /** Adds the pending classes to the registry. The results of earlier calls do not change. */
  async collect(): Promise<void> {
    const { registry } = this;
    const candidates = await this.#parser.parse(this.pending.splice(0));
    // Overrides and conditions look beans up by what they implement.
    await this.linkSupertypes(candidates.flatMap(({ definitions }) => definitions));
    for (const override of this.overrides.splice(0))
      this.problems.push(...applyOverride(override, candidates, registry));
    this.problems.push(...resolveConditions(candidates, registry, this.#evaluator));
    const add = (definition: BeanDefinition): void => registry.add(definition);
    candidates.forEach(({ isOn, definitions }) => isOn && definitions.forEach(add));
    dropRedundantScans(candidates, registry, this.diagnostics.warnings);
    markOptionalSettings(candidates);
    checkNamesInConditions(candidates, this.#evaluator, this.diagnostics.warnings);
    this.#candidates = this.#candidates.concat(candidates);
  }
}

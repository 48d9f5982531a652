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
import { dropRedundantScans } from './duplicates.js';
import { settle } from './resolve-conditions.js';
import { type SkippedBeanDefinition, switchedOffBeans } from './switched-off.js';

/** The first stage: turns registered classes into the definitions that are on. */
export class Collector {
  /** What waits for the next {@link collect}. */
  readonly pending: Importable[] = [];
  readonly overrides: Override[] = [];
  /** What was found wrong, to be reported along with the plan's problems. */
  readonly problems: Error[] = [];
  readonly #judge: ConditionEvaluator;
  readonly #discovery: ConfigurationClassParser;
  #candidates: Candidate[] = [];

  constructor(
    environment: Environment,
    private readonly registry: Registry,
    diagnostics: Diagnostics,
  ) {
    this.#judge = new ConditionEvaluator(environment, registry);
    this.#discovery = new ConfigurationClassParser(this.#judge, diagnostics);
  }

  get hasPending(): boolean {
    return this.pending.length > 0 || this.overrides.length > 0;
  }

  get evaluations(): ConditionEvaluation[] {
    return this.#judge.evaluations;
  }

  get switchedOff(): SkippedBeanDefinition[] {
    return switchedOffBeans(this.#candidates);
  }

  /** Gives, for a definition that is on, the verdicts of its own conditions and of those on what declares it. */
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

  /** Adds what is pending to the registry. What an earlier call settled stays settled. */
  async collect(): Promise<void> {
    const { registry } = this;
    const candidates = await this.#discovery.discover(this.pending.splice(0));
    for (const override of this.overrides.splice(0))
      this.problems.push(...applyOverride(override, candidates, registry));
    this.problems.push(...settle(candidates, registry, this.#judge));
    const add = (definition: BeanDefinition): void => registry.add(definition);
    candidates.forEach(({ isOn, definitions }) => isOn && definitions.forEach(add));
    dropRedundantScans(candidates, registry);
    this.#candidates = this.#candidates.concat(candidates);
  }
}

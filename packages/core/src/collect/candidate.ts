import type { Condition, ConditionOutcome, ConditionTarget } from '../definitions/conditions/condition.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { withProduct } from '../definitions/define.js';
import type { Class, Token } from '../support/token.js';

/** A class or `@Bean` method whose place in the context is not settled yet. */
export class Candidate implements ConditionTarget {
  /** What it adds when it is on: one definition, or two for a `FactoryBean`. */
  definitions: BeanDefinition[];
  /** What declares, imports or scans it. It is on only if one of them is, unless it is a root. */
  readonly parents: Candidate[] = [];
  readonly children: Candidate[] = [];
  isRoot = false;
  /** Whether scanning alone brought it in. */
  isScanned = true;
  /** The conditions that look at other beans, and so must wait until all candidates are known. */
  beanConditions: readonly Condition[] = [];
  /** The verdicts so far. */
  outcomes: readonly ConditionOutcome[] = [];
  /** `undefined` until it is settled. */
  isOn: boolean | undefined;

  constructor(
    definition: BeanDefinition,
    readonly declaringClass: Class,
    readonly method: string | undefined,
    /** 0 for the application's own; for what deferred selectors bring, the place of the class that they chose. */
    readonly tier: number,
    /** The order of discovery, which within one class is the order of declaration. */
    readonly sequence: number,
  ) {
    this.definitions = withProduct(definition);
  }

  /** The definition of the class or method itself. */
  get definition(): BeanDefinition {
    return this.definitions[0]!;
  }

  get label(): string {
    return this.definition.label;
  }

  get tokens(): Token[] {
    const { type, provides } = this.definitions.at(-1)!;
    return type ? [type, ...provides] : [...provides];
  }

  get file(): string | undefined {
    return this.definition.position?.file;
  }

  /** Notes that `parent` brings it in, or with none that it was registered. */
  attachTo(parent: Candidate | undefined): void {
    if (!parent) {
      this.isRoot = true;
    } else if (parent !== this && !this.parents.includes(parent)) {
      this.parents.push(parent);
      parent.children.push(this);
    }
  }
}

import type { Condition, ConditionOutcome, ConditionTarget } from '../definitions/conditions/condition.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { withProduct } from '../definitions/define.js';
import type { Class, Token } from '../support/token.js';

/** One entry of what a deferred selector returned. */
export interface SelectedImport {
  readonly entry: unknown;
  /** The other entries whose order relative to this one is arbitrary. */
  readonly unordered: readonly unknown[];
}

/** A class or `@Bean` method that becomes a bean if its conditions match. */
export class Candidate implements ConditionTarget {
  /** Its definition, or two for a `FactoryBean`. */
  definitions: BeanDefinition[];
  /** The candidates that declare, import or scan it. Unless it is a root, it is on only if one of them is. */
  readonly parents: Candidate[] = [];
  readonly children: Candidate[] = [];
  isRoot = false;
  /** Whether it was found only by scanning. */
  isScanned = true;
  /** The conditions that depend on other beans. They are evaluated once all candidates are known. */
  beanConditions: readonly Condition[] = [];
  /** The outcomes of the conditions that have been evaluated. */
  outcomes: readonly ConditionOutcome[] = [];
  /** `undefined` until its conditions have been evaluated. */
  isOn: boolean | undefined;

  /** The deferred import that added it, if any. */
  deferredImport: SelectedImport | undefined;

  constructor(
    definition: BeanDefinition,
    readonly declaringClass: Class,
    readonly method: string | undefined,
    /** 0 for the application's own classes. Otherwise the position of the deferred import that added it, from 1. */
    readonly importRank: number,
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
    return this.definition.origin?.file;
  }

  /** Records that `parent` declares, imports or scans it. With no parent, it was registered directly and is a root. */
  attachTo(parent: Candidate | undefined): void {
    if (!parent) {
      this.isRoot = true;
    } else if (parent !== this && !this.parents.includes(parent)) {
      this.parents.push(parent);
      parent.children.push(this);
    }
  }
}

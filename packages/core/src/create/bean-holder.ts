import type { AnnotationPlan } from '../plan/annotations/annotation-planner.js';
import type { Class } from '../support/token.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type PlannedBean, usesOf } from '../plan/planned-bean.js';
import type { Creation } from './creation.js';
import type { BeanCreator } from './bean-creator.js';

/** The run-time state of one planned bean. */
export class BeanHolder {
  /** A singleton's creation, under way or done. */
  creation: Creation | undefined;
  /** A singleton as it was built, before any post-processor replaced it. */
  original: unknown;
  /** Whether its factory has been seen to return a promise. */
  hasAsyncFactory = false;
  /** Whether an instance has been created with only its constructor: no hook, callback or post-processor. */
  needsOnlyConstructor = false;
  /** Whether a singleton's destroy hooks have begun. */
  isDestroyed = false;
  /** The class that its factory last returned, where that is not the declared one, with the plan for that class. */
  actualAnnotations: { readonly type: Class; readonly plan: AnnotationPlan | undefined } | undefined;
  #discovered: Set<BeanHolder> | undefined;

  readonly definition: BeanDefinition;

  constructor(
    /** Identifies the bean in recorded start-up steps. */
    readonly id: number,
    public plan: PlannedBean,
    readonly creator: BeanCreator,
  ) {
    this.definition = plan.definition;
  }

  /** Whether it is a singleton that exists. */
  get isReady(): boolean {
    return this.creation?.state === 'done';
  }

  /** The beans that have to exist before it, as far as is known. */
  get prerequisites(): BeanHolder[] {
    return this.#withDiscovered(this.plan.needs);
  }

  /** The beans that it uses, directly or through a provider or a proxy, as far as is known. */
  get uses(): BeanHolder[] {
    return this.#withDiscovered(usesOf(this.plan));
  }

  /** Records a dependency that the plan could not see, as in a call between `@Bean` methods. */
  recordDependency(other: BeanHolder): void {
    (this.#discovered ??= new Set()).add(other);
  }

  #withDiscovered(planned: readonly BeanDefinition[]): BeanHolder[] {
    return [...planned.map((definition) => this.creator.holderOf(definition)), ...(this.#discovered ?? [])];
  }
}

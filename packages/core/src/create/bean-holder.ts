import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type PlannedBean, usesOf } from '../plan/planned-bean.js';
import type { Creation } from './creation.js';
import type { Creator } from './creator.js';

/** One planned bean at run time. */
export class BeanHolder {
  /** A singleton's creation, under way or done. */
  creation: Creation | undefined;
  /** A singleton as it was built, before any post-processor replaced it. */
  original: unknown;
  /** Whether its factory has been seen to return a promise. */
  hasAsyncFactory = false;
  /** Whether making an instance has been seen to take nothing but the constructor. */
  isPlain = false;
  /** A singleton's destroy hooks have begun. */
  isDestroyed = false;
  #discovered: Set<BeanHolder> | undefined;

  readonly definition: BeanDefinition;

  constructor(
    /** Tells the beans of one context apart in recorded steps. */
    readonly id: number,
    public plan: PlannedBean,
    readonly creator: Creator,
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

  /** The beans that it uses, at once or through a provider or a stand-in, as far as is known. */
  get uses(): BeanHolder[] {
    return this.#withDiscovered(usesOf(this.plan));
  }

  /** Records a dependency that the plan could not see, as in a call between `@Bean` methods. */
  noteUseOf(other: BeanHolder): void {
    (this.#discovered ??= new Set()).add(other);
  }

  #withDiscovered(planned: readonly BeanDefinition[]): BeanHolder[] {
    return [...planned.map((definition) => this.creator.slotOf(definition)), ...(this.#discovered ?? [])];
  }
}

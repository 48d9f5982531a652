import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { PlannedBean } from '../plan/planned-bean.js';
import type { Creation } from './creation.js';
import type { Creator } from './creator.js';

/** One planned bean at run time. */
export class Slot {
  /** A singleton's creation, under way or done. */
  creation: Creation | undefined;
  /** A singleton as it was built, before any post-processor replaced it. */
  original: unknown;
  /** Beans that it turned out to use although the plan could not see it, as in a call between `@Bean` methods. */
  discovered: Set<Slot> | undefined;
  /** Whether its factory has been seen to return a promise. */
  hasAsyncFactory = false;
  /** Whether making an instance has been seen to take nothing but the constructor. */
  isPlain = false;
  /** A singleton's destroy hooks have begun. */
  isDestroyed = false;

  constructor(
    public plan: PlannedBean,
    readonly creator: Creator,
  ) {}

  get definition(): BeanDefinition {
    return this.plan.definition;
  }

  /** Whether it is a singleton that exists. */
  get isReady(): boolean {
    return this.creation?.state === 'done';
  }
}

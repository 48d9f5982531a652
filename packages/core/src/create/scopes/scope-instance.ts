import type { AsyncLocalStorage } from 'node:async_hooks';
import { finishesWithin } from '../../support/async/promises.js';
import type { ContextSettings } from '../../context/context-options.js';
import type { Creation } from '../creation.js';
import { destroyAll, type Destroyer, type Disposal, loggingDestroyer } from '../destroy.js';
import type { BeanHolder } from '../bean-holder.js';

const NOTHING_TO_DO = Promise.resolve();

/** The beans of one opening of a scope: one request, or one tenant. */
export class ScopeInstance {
  /** Stays set while destroy hooks run, so that they can still reach their dependencies. */
  isOpen = true;
  #creations: Map<BeanHolder, Creation> | undefined;
  readonly #disposals: Disposal[] = [];
  #closing: Promise<void> | undefined;

  constructor(
    private readonly settings: ContextSettings,
    /** The instances with something to destroy, which the context closes if nobody else has. */
    private readonly unclosed: Set<ScopeInstance>,
    /** What makes it the current instance, unless the user's keys do. */
    private readonly storage?: AsyncLocalStorage<ScopeInstance>,
  ) {}

  /** Many requests use no bean, so the map is made for the first. */
  get creations(): Map<BeanHolder, Creation> {
    return (this.#creations ??= new Map());
  }

  /** Takes on the duty of destroying a bean. */
  adopt(disposal: Disposal): void {
    if (disposal.hooks.length === 0) return;
    if (!this.isOpen) return void destroyAll([disposal], loggingDestroyer(this.settings));
    this.#disposals.push(disposal);
    this.unclosed.add(this);
  }

  /** Destroys the beans and lets go of them, since a timer or a socket may keep the instance itself for long. */
  close(destroyer?: Destroyer): Promise<void> {
    if (this.#closing) return this.#closing;
    const unfinished: Creation[] = [];
    this.#creations?.forEach((each) => (each.state === 'waiting' || each.state === 'running') && unfinished.push(each));
    if (this.#disposals.length === 0 && unfinished.length === 0) {
      this.#release();
      return (this.#closing = NOTHING_TO_DO);
    }
    const destroy = (): Promise<void> => this.#destroy(unfinished, destroyer ?? loggingDestroyer(this.settings));
    return (this.#closing = this.storage ? this.storage.run(this, destroy) : destroy());
  }

  async #destroy(unfinished: readonly Creation[], destroyer: Destroyer): Promise<void> {
    if (unfinished.length > 0) {
      await finishesWithin(Promise.allSettled(unfinished.map(({ settled }) => settled)), this.settings.shutdownTimeout);
    }
    while (this.#disposals.length > 0) await destroyAll(this.#disposals, destroyer);
    this.#release();
  }

  #release(): void {
    this.isOpen = false;
    this.#creations = undefined;
    if (this.unclosed.size > 0) this.unclosed.delete(this);
  }
}

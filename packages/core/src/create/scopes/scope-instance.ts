import type { AsyncLocalStorage } from 'node:async_hooks';
import { finishesWithin } from '../../support/async/promises.js';
import type { CreationSettings } from '../creation-settings.js';
import type { Creation } from '../creation.js';
import { destroyAll, type Destroyer, type Disposal, loggingDestroyer } from '../destroy.js';
import type { BeanHolder } from '../bean-holder.js';

const NOTHING_TO_DO = Promise.resolve();

/** The beans of one instance of a scope, such as one request or one tenant. */
export class ScopeInstance {
  /** Stays true while destroy hooks run, so that they can still use their dependencies. */
  isOpen = true;
  #creations: Map<BeanHolder, Creation> | undefined;
  readonly #disposals: Disposal[] = [];
  #closing: Promise<void> | undefined;

  constructor(
    private readonly settings: CreationSettings,
    /** The instances that have beans to destroy. The context closes those that are still open when it closes. */
    private readonly unclosed: Set<ScopeInstance>,
    /** Holds the current instance. It is absent for a scope with keys. */
    private readonly storage?: AsyncLocalStorage<ScopeInstance>,
    /** The creation whose bean's code opened it, if any. */
    readonly openedBy?: Creation,
  ) {}

  /** Many requests use no bean, so the map is created on first use. */
  get creations(): Map<BeanHolder, Creation> {
    return (this.#creations ??= new Map());
  }

  /** A bean of this instance, if it has been created. */
  existingBean(holder: BeanHolder): unknown {
    const creation = this.#creations?.get(holder);
    return creation?.state === 'done' ? creation.result : undefined;
  }

  /** Registers a bean to be destroyed when this instance closes. */
  registerDisposal(disposal: Disposal): void {
    if (disposal.hooks.length === 0) return;
    if (!this.isOpen) return void destroyAll([disposal], loggingDestroyer(this.settings));
    this.#disposals.push(disposal);
    this.unclosed.add(this);
  }

  /** Destroys the beans and drops the references to them, since a timer or a socket may keep this object alive. */
  close(destroyer?: Destroyer): Promise<void> {
    if (this.#closing) return this.#closing;
    const unfinished: Creation[] = [];
    this.#creations?.forEach((creation) => {
      if (creation.isUnfinished) unfinished.push(creation);
    });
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

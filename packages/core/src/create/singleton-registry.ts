import { destroyAll, type Destroyer, type Disposal } from './destroy.js';

/** The singletons that one context has initialised, and so has to destroy. */
export class SingletonRegistry {
  readonly #beans = new Set<unknown>();
  #disposals: Disposal[] | undefined = [];

  constructor(
    /** Destroys a bean whose creation ends after the context has closed. */
    private readonly lateDestroyer: Destroyer,
    private readonly parent: SingletonRegistry | undefined,
  ) {}

  /** Whether an object is a singleton of this context or of an ancestor, before or after post-processing. */
  has(bean: unknown): boolean {
    return this.#beans.has(bean) || this.parent?.has(bean) === true;
  }

  /** Records an object as a singleton. */
  add(bean: unknown): void {
    if (Object(bean) === bean) this.#beans.add(bean);
  }

  /** Registers a bean to be destroyed when the context closes. */
  registerDisposal(disposal: Disposal): void {
    this.add(disposal.bean);
    if (disposal.hooks.length === 0) return;
    // The context stopped waiting for this creation and has already destroyed the other beans.
    if (this.#disposals) this.#disposals.push(disposal);
    else void destroyAll([disposal], this.lateDestroyer);
  }

  /** Destroys all singletons and drops the references to them. */
  async destroy(destroyer: Destroyer): Promise<void> {
    while (this.#disposals?.length) await destroyAll(this.#disposals, destroyer);
    this.#disposals = undefined;
    this.#beans.clear();
  }
}

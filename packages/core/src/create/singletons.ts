import { destroyAll, type Destroyer, type Disposal } from './destroy.js';

/** The singletons that one context has initialised, and so has to destroy. */
export class Singletons {
  readonly #beans = new Set<unknown>();
  #disposals: Disposal[] | undefined = [];

  constructor(
    /** Destroys a bean whose creation ends after the context has closed. */
    private readonly lateDestroyer: Destroyer,
    private readonly parent: Singletons | undefined,
  ) {}

  /** Whether an object is a singleton of this context or of an ancestor, as built or as a post-processor left it. */
  has(bean: unknown): boolean {
    return this.#beans.has(bean) || this.parent?.has(bean) === true;
  }

  /** Notes an object as a singleton. */
  add(bean: unknown): void {
    if (Object(bean) === bean) this.#beans.add(bean);
  }

  /** Takes on the duty of destroying a bean. */
  adopt(disposal: Disposal): void {
    this.add(disposal.bean);
    if (disposal.hooks.length === 0) return;
    // A creation that outlasted the wait for it has missed the destruction of the others.
    if (this.#disposals) this.#disposals.push(disposal);
    else void destroyAll([disposal], this.lateDestroyer);
  }

  /** Destroys them all and lets go of them. */
  async destroy(destroyer: Destroyer): Promise<void> {
    while (this.#disposals?.length) await destroyAll(this.#disposals, destroyer);
    this.#disposals = undefined;
    this.#beans.clear();
  }
}

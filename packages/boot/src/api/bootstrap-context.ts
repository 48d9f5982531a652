import { type ApplicationContext, ApplicationEvent, type Token, UsageError } from '@vernal/core';
import { describeToken } from '@vernal/core/internal';

/** Fills the bootstrap context before the first event. List it under `BootstrapRegistryInitializer`. */
export interface BootstrapRegistryInitializer {
  /** A promise is awaited. */
  initialize(registry: BootstrapContext): unknown;
}

/** The application context is prepared. Only the bootstrap context's own close listeners receive it. */
export class BootstrapContextClosedEvent extends ApplicationEvent<BootstrapContext> {
  constructor(
    readonly bootstrapContext: BootstrapContext,
    /** Register here the objects that should become beans. */
    readonly context: ApplicationContext,
  ) {
    super(bootstrapContext);
  }
}

/** Holds the objects that extensions share before there are beans, such as the client of a secret store. */
export class BootstrapContext {
  readonly #suppliers = new Map<Token, (context: BootstrapContext) => unknown>();
  readonly #instances = new Map<Token, unknown>();
  readonly #closeListeners: ((event: BootstrapContextClosedEvent) => unknown)[] = [];

  /** Sets the function that creates a token's instance on first use. It replaces a supplier that has not been used. */
  register<T>(token: Token<T>, supplier: (context: BootstrapContext) => T): void {
    if (this.#instances.has(token)) {
      throw new UsageError(`${describeToken(token)} is already in use, so the bootstrap context cannot replace it.`);
    }
    this.#suppliers.set(token, supplier);
  }

  /** Like {@link register}, unless the token has a supplier. */
  registerIfAbsent<T>(token: Token<T>, supplier: (context: BootstrapContext) => T): void {
    if (!this.isRegistered(token)) this.register(token, supplier);
  }

  /** Whether a token has a supplier. */
  isRegistered(token: Token): boolean {
    return this.#suppliers.has(token);
  }

  /** The one instance of a token. */
  get<T>(token: Token<T>): T {
    const supplier = this.#suppliers.get(token);
    if (!supplier) throw new UsageError(`${describeToken(token)} is not registered in the bootstrap context.`);
    if (!this.#instances.has(token)) this.#instances.set(token, supplier(this));
    return this.#instances.get(token) as T;
  }

  /** Calls back once the application context is prepared. A promise is awaited. */
  addCloseListener(listener: (event: BootstrapContextClosedEvent) => unknown): void {
    this.#closeListeners.push(listener);
  }

  /** @internal */
  async close(context: ApplicationContext): Promise<void> {
    const event = new BootstrapContextClosedEvent(this, context);
    for (const listener of this.#closeListeners.splice(0)) await listener(event);
  }
}

import type { AsyncLocalStorage } from 'node:async_hooks';
import { createStorage } from '../../support/async/async-local.js';
import type { CreationSettings } from '../creation-settings.js';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { referTo } from '../../definitions/errors/bean-reference.js';
import { ScopeNotActiveError } from '../../definitions/errors/runtime-errors.js';
import { UsageError } from '../../support/errors/vernal-error.js';
import { currentCreation } from '../creation.js';
import type { Destroyer } from '../destroy.js';
import { ScopeInstance } from './scope-instance.js';
import type { OpenScope, Scope } from '../../definitions/contracts/scope.js';

/** A scope that follows async calls, or one whose current key the application supplies. */
type Entry = { storage?: AsyncLocalStorage<ScopeInstance> } | { scope: Scope; instances: Map<unknown, ScopeInstance> };

/** The scopes of a context other than `singleton` and `prototype`. A child shares its parent's. */
export class ScopeRegistry {
  readonly #entries = new Map<string, Entry>();
  readonly #unclosed = new Set<ScopeInstance>();

  constructor(
    private readonly settings: CreationSettings,
    private readonly parent: ScopeRegistry | undefined,
  ) {
    if (!parent) this.register('request');
  }

  register(name: string, scope?: Scope): void {
    if (name === 'singleton' || name === 'prototype' || this.#entries.has(name)) {
      throw new UsageError(`The scope "${name}" already exists.`);
    }
    this.#entries.set(name, scope ? { scope, instances: new Map() } : {});
  }

  has(name: string): boolean {
    return this.#find(name) !== undefined;
  }

  /** Whether the calling code runs inside an open instance of a scope. */
  isActive(name: string): boolean {
    const entry = this.#find(name);
    return entry && 'scope' in entry
      ? entry.scope.currentKey() !== undefined
      : entry?.storage?.getStore()?.isOpen === true;
  }

  /** Whether the application supplies the keys that tell a scope's instances apart. */
  hasKeys(name: string): boolean {
    const entry = this.#find(name);
    return entry !== undefined && 'scope' in entry;
  }

  /** The current instance of a scope, if one exists. */
  currentInstance(name: string): ScopeInstance | undefined {
    const entry = this.#find(name);
    const instance =
      entry && 'scope' in entry ? entry.instances.get(entry.scope.currentKey()) : entry?.storage?.getStore();
    return instance?.isOpen ? instance : undefined;
  }

  /** The current instance of a bean's scope. Throws if there is none. */
  instanceFor(definition: BeanDefinition): ScopeInstance {
    const entry = this.#find(definition.scope);
    const instance = entry && 'scope' in entry ? this.#keyed(entry.scope, entry.instances) : entry?.storage?.getStore();
    if (!instance?.isOpen) throw new ScopeNotActiveError(referTo(definition), definition.scope);
    return instance;
  }

  open(name: string): OpenScope {
    const entry = this.#find(name);
    if (!entry || 'scope' in entry) {
      throw new UsageError(
        `The scope "${name}" cannot be opened: ${entry ? 'its own keys decide' : 'it is not registered'}.`,
      );
    }
    const storage = (entry.storage ??= createStorage());
    const instance = new ScopeInstance(this.settings, this.#unclosed, storage, currentCreation());
    return { run: (work) => storage.run(instance, work), close: () => instance.close() };
  }

  /** Closes the instances that are still open. */
  async closeAll(destroyer: Destroyer): Promise<void> {
    await Promise.all([...this.#unclosed].map((instance) => instance.close(destroyer)));
  }

  /** Disables the storages. Until then, Node.js keeps each alive and updates it for every promise. */
  release(): void {
    for (const entry of this.#entries.values()) {
      if ('scope' in entry) entry.instances.clear();
      else entry.storage?.disable();
    }
  }

  #find(name: string): Entry | undefined {
    return this.#entries.get(name) ?? (this.parent && this.parent.#find(name));
  }

  #keyed(scope: Scope, instances: Map<unknown, ScopeInstance>): ScopeInstance | undefined {
    const key = scope.currentKey();
    if (key === undefined || instances.has(key)) return instances.get(key);
    const instance = new ScopeInstance(this.settings, this.#unclosed);
    instances.set(key, instance);
    scope.onOpen?.(key, () => {
      if (instances.get(key) === instance) instances.delete(key);
      return instance.close();
    });
    return instance;
  }
}

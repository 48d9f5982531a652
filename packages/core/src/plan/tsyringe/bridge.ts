import type { InjectionToken as TsyringeToken } from 'tsyringe';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { defineFor } from '../../definitions/define.js';
import type { Registry } from '../../definitions/registry.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import { UsageError } from '../../support/errors/vernal-error.js';
import { isToken } from '../../support/token.js';
import type { DependencyKey, FallbackResolver } from '../fallback-resolver.js';
import { type BeanSource, createChildContainer } from './child-container.js';
import type { TsyringeContainer } from './container-type.js';
import { type Registration, resolveRegistration } from './internals.js';
import { loadedTsyringe, requireTsyringe } from './load.js';
import { MigrationWarnings } from './migration-warnings.js';
import { RootRegistrations } from './root-registrations.js';

interface Connection {
  readonly registrations: RootRegistrations;
  readonly migration: MigrationWarnings;
  child?: TsyringeContainer;
}

/** Lets beans use what tsyringe's root container holds, and tsyringe's classes use beans. */
export class TsyringeBridge implements FallbackResolver {
  /** `null` if the application has not loaded tsyringe. */
  #connection: Connection | null | undefined;
  /** Held here because tsyringe refers to it only weakly. */
  #migration: MigrationWarnings | undefined;
  /** The registrations whose instance was built with this context's beans. */
  readonly #builtHere = new WeakSet<Registration>();

  constructor(
    private readonly registry: Registry,
    private readonly beans: BeanSource,
    private readonly warnings: StartupWarnings,
  ) {}

  /** A child of the root container in which every bean resolves, by token and by name. */
  get container(): TsyringeContainer {
    const connection = (this.#connection ??= this.#connect(loadedTsyringe() ?? requireTsyringe()));
    if (!connection) throw new UsageError('context.container needs tsyringe. Install it: npm install tsyringe');
    return (connection.child ??= createChildContainer(connection.registrations, this.beans, (registration) =>
      this.#builtHere.add(registration),
    ));
  }

  /** Discards what it has cached, because definitions have changed or more modules have loaded. */
  reset(): void {
    this.#connection = undefined;
  }

  /** Starts to warn of what moving classes has dropped or doubled. Call it once the definitions are final. */
  checkMigration(): void {
    this.reset();
    this.#migration = this.#loaded?.migration;
    this.#migration?.start(this.#builtHere);
  }

  has(key: DependencyKey): boolean {
    return (this.#loaded?.registrations.of(key).length ?? 0) > 0;
  }

  find(key: DependencyKey, beans: readonly BeanDefinition[], dependent: BeanDefinition): readonly BeanDefinition[] {
    const { registrations, migration } = this.#loaded!;
    if (registrations.beansFor(key).length > 0) {
      migration.checkHiddenRegistration(key, beans, dependent);
      return beans;
    }
    const last = registrations.of(key).at(-1)!;
    const moved = registrations.beanBehind(last);
    if (moved) migration.checkInterceptors(key, moved);
    return [moved ?? this.#define(key, [last], dependent, () => this.container.resolve(key as TsyringeToken))];
  }

  findAll(
    key: DependencyKey,
    matching: readonly BeanDefinition[],
    dependent: BeanDefinition,
  ): ReturnType<FallbackResolver['findAll']> {
    const { registrations, migration } = this.#loaded!;
    const all = registrations.of(key);
    const hasBeans = registrations.beansFor(key).length > 0;
    const beans = hasBeans ? matching : [];
    const items = all.map((registration) => registrations.listItemFor(registration, beans));
    const firstMoved = items.find((item) => 'recipe' in item);
    if (!firstMoved && !hasBeans) {
      return {
        array: this.#define(key, all, dependent, () => this.container.resolveAll<unknown>(key as TsyringeToken)),
      };
    }
    if (firstMoved) migration.checkInterceptors(key, firstMoved);
    const registered = items.map((item) =>
      'recipe' in item ? item : this.#define(key, [item], dependent, () => resolveRegistration(this.container, item)),
    );
    return { items: [...new Set([...registered, ...beans])].filter((item) => item !== dependent) };
  }

  get #loaded(): Connection | null {
    if (this.#connection === undefined) this.#connection = this.#connect(loadedTsyringe());
    return this.#connection;
  }

  #connect(tsyringe: { container: TsyringeContainer } | undefined): Connection | null {
    if (!tsyringe?.container) return null;
    const registrations = new RootRegistrations(tsyringe.container, this.registry);
    return { registrations, migration: new MigrationWarnings(registrations, this.beans, this.warnings) };
  }

  /** A definition for what the root has registered. tsyringe cannot wait, so the beans that it needs come first. */
  #define(
    key: DependencyKey,
    registrations: readonly Registration[],
    dependent: BeanDefinition,
    resolve: () => unknown,
  ): BeanDefinition {
    // The dependencies of a `useFactory` are unknown, so the dependent bean's `dependsOn` is used for them.
    const stated = dependent.dependsOn.flatMap((each) => this.registry.find(each)).filter((each) => each !== dependent);
    const known = this.#loaded!.registrations.beansUsedBy(registrations, key);
    const uses = [...stated, ...known].filter(({ scope }) => scope === 'singleton');
    return defineFor(isToken(key) ? key : String(key), { kind: 'foreign', resolve, uses }, { scope: 'prototype' });
  }
}

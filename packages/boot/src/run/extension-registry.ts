import { type Class, UsageError } from '@vernal/core';
import { declarationOf, defineClass, dependencyDescriptorsOf, hasMethod, sortByOrder } from '@vernal/core/internal';
import type { ExplicitExtensions } from '../api/explicit-extensions.js';
import { isClass } from './main-class.js';

/** The initializers or the listeners of one run, from wherever they come. A class that comes twice counts once. */
export class ExtensionRegistry<T extends object> {
  readonly #discovered: T[] = [];
  readonly #scanned = new Set<Class>();
  readonly #instances = new Map<unknown, T>();
  readonly #builtIn = new Set<T>();
  readonly #claimed = new Set<T>();

  constructor(
    private readonly role: 'initializer' | 'listener',
    readonly method: keyof T & string,
    private readonly roster: ExplicitExtensions<unknown>,
  ) {}

  /** Adds one from a factories manifest. */
  addDiscovered(instance: T, packageName: string): void {
    this.#discovered.push(instance);
    this.#instances.set(instance.constructor, instance);
    if (packageName.startsWith('@vernal/')) this.#builtIn.add(instance);
  }

  /** Adds a class that scanning found. */
  addScanned(type: Class): void {
    this.#refuseConditions(type);
    this.#scanned.add(type);
  }

  /** Whether a class would take part had it been found in time, and does not. */
  lacks(type: Class): boolean {
    return !this.roster.isExclusive && ![...this.#instances.values()].some((each) => each.constructor === type);
  }

  /** Sorted by order. It is worked out each time, because a listener may add to the application while it runs. */
  get all(): T[] {
    const { isExclusive } = this.roster;
    const given = Array.from(this.roster.given, (entry) => this.instanceOf(entry));
    const taken = new Set<unknown>(given.map(({ constructor }) => constructor));
    const discovered = this.#discovered.filter(
      (each) => !taken.has(each.constructor) && (!isExclusive || this.#builtIn.has(each)),
    );
    for (const { constructor } of discovered) taken.add(constructor);
    const scanned = isExclusive ? [] : [...this.#scanned].filter((type) => !taken.has(type));
    return sortByOrder(new Set([...discovered, ...given, ...scanned.map((type) => this.instanceOf(type))]));
  }

  /** Whether it is this one's first turn. A class that a property lists may also have been found in another way. */
  claim(participant: T): boolean {
    return !this.#claimed.has(participant) && Boolean(this.#claimed.add(participant));
  }

  /** The run's one instance of a class, or an object for a function. */
  instanceOf(entry: unknown): T {
    if (!this.#instances.has(entry)) this.#instances.set(entry, this.#make(entry));
    return this.#instances.get(entry)!;
  }

  #make(entry: unknown): T {
    const { role, method } = this;
    if (entry === undefined) {
      throw new UsageError(`One ${role} is undefined, which usually means an import cycle between files.`);
    }
    if (typeof entry === 'function' && !isClass(entry)) return { [method]: entry } as T;
    const instance = isClass(entry) ? this.#construct(entry) : entry;
    if (hasMethod(instance, method)) return instance as T;
    throw new UsageError(`The ${role} ${(Object(instance) as object).constructor.name} has no ${method}() method.`);
  }

  #construct(type: Class): unknown {
    this.#refuseConditions(type);
    if (takesOnlyDefaults(type)) return new (type as new () => unknown)();
    throw new UsageError(
      `The ${this.role} ${type.name} has dependencies, but it is made before any bean exists. ` +
        'Take what it needs from the context or the event that it is given.',
    );
  }

  #refuseConditions(type: Class): void {
    if (!declarationOf(type)?.conditions) return;
    const orElse = this.role === 'listener' ? ', or make it a bean with @Component()' : '';
    throw new UsageError(
      `The ${this.role} ${type.name} has a condition or @Profile, but it runs before conditions are settled. ` +
        `Check the environment inside ${this.method}()${orElse}.`,
    );
  }
}

function takesOnlyDefaults(type: Class): boolean {
  return (
    type.length === 0 &&
    dependencyDescriptorsOf(defineClass(type)).every(({ isExplicit, callable }) => !isExplicit && callable)
  );
}

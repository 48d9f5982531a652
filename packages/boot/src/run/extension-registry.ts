import { type Class, UsageError } from '@vernal/core';
import { declarationOf, defineClass, dependencyDescriptorsOf, hasMethod, sortByOrder } from '@vernal/core/internal';
import type { ExplicitExtensions } from './explicit-extensions.js';
import { isClass } from './main-class.js';

/** The initializers or the listeners of one run, from all sources. A class that is added twice counts once. */
export class ExtensionRegistry<T extends object> {
  readonly #discovered: T[] = [];
  readonly #scanned = new Set<Class>();
  readonly #instances = new Map<unknown, T>();
  readonly #called = new Set<T>();

  constructor(
    private readonly role: 'initializer' | 'listener',
    readonly method: keyof T & string,
    private readonly explicit: ExplicitExtensions<unknown>,
  ) {}

  /** Adds one from a factories manifest. */
  addDiscovered(instance: T): void {
    this.#discovered.push(instance);
    this.#instances.set(instance.constructor, instance);
  }

  /** Adds a class that scanning found. */
  addScanned(type: Class): void {
    this.#rejectConditions(type);
    this.#scanned.add(type);
  }

  /** Whether a class is not used, although it would be if it had been found earlier. */
  isMissing(type: Class): boolean {
    return (
      !this.explicit.replacesDiscovered && ![...this.#instances.values()].some((each) => each.constructor === type)
    );
  }

  /** Sorted by order. It is computed each time, because a listener may add to the application while it runs. */
  get all(): T[] {
    const { replacesDiscovered } = this.explicit;
    const given = Array.from(this.explicit.entries, (entry) => this.instanceOf(entry));
    const included = new Set<unknown>(given.map(({ constructor }) => constructor));
    const discovered = this.#discovered.filter(
      (each) => !included.has(each.constructor) && (!replacesDiscovered || isInfrastructure(each)),
    );
    for (const { constructor } of discovered) included.add(constructor);
    const scanned = replacesDiscovered ? [] : [...this.#scanned].filter((type) => !included.has(type));
    return sortByOrder(new Set([...discovered, ...given, ...scanned.map((type) => this.instanceOf(type))]));
  }

  /** Like {@link all}, but each extension that was given in code appears as it was given. */
  get allAsGiven(): unknown[] {
    const given = new Map(Array.from(this.explicit.entries, (entry) => [this.instanceOf(entry), entry]));
    return this.all.map((instance) => given.get(instance) ?? instance);
  }

  /** Returns `false` if it was marked before. A class that a property lists may also have been found in another way. */
  markAsCalled(extension: T): boolean {
    if (this.#called.has(extension)) return false;
    this.#called.add(extension);
    return true;
  }

  /** The run's one instance of a class, or an object for a function. */
  instanceOf(entry: unknown): T {
    if (!this.#instances.has(entry)) this.#instances.set(entry, this.#create(entry));
    return this.#instances.get(entry)!;
  }

  #create(entry: unknown): T {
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
    this.#rejectConditions(type);
    if (hasNoDependencies(type)) return new (type as new () => unknown)();
    throw new UsageError(
      `The ${this.role} ${type.name} has dependencies, but it is made before any bean exists. ` +
        'Take what it needs from the context or the event that it is given.',
    );
  }

  #rejectConditions(type: Class): void {
    if (!declarationOf(type)?.conditions) return;
    const alternative = this.role === 'listener' ? ', or make it a bean with @Component()' : '';
    throw new UsageError(
      `The ${this.role} ${type.name} has a condition or @Profile, but it runs before conditions are evaluated. ` +
        `Check the environment inside ${this.method}()${alternative}.`,
    );
  }
}

/** Whether an extension must stay when `setInitializers` or `setListeners` replaces the discovered ones. */
function isInfrastructure(extension: object): boolean {
  return Reflect.get(extension, 'isInfrastructure') === true;
}

function hasNoDependencies(type: Class): boolean {
  return (
    type.length === 0 &&
    dependencyDescriptorsOf(defineClass(type)).every(({ isExplicit, callable }) => !isExplicit && callable)
  );
}

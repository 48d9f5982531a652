import { type Class, UsageError } from '@vernal/core';
import { defineClass, demandsOf, hasMethod, sortByOrder } from '@vernal/core/internal';
import type { Roster } from '../application/roster.js';
import { isClass } from './main-class.js';

/** The initializers or the listeners of one run, from wherever they come. A class that comes twice counts once. */
export class Participants<T extends object> {
  readonly #discovered: T[] = [];
  readonly #scanned: Class[] = [];
  readonly #instances = new Map<unknown, T>();
  readonly #builtIn = new Set<T>();
  readonly #claimed = new Set<T>();

  constructor(
    private readonly role: string,
    readonly method: keyof T & string,
    private readonly roster: Roster<unknown>,
  ) {}

  /** Adds one from a factories manifest. */
  addDiscovered(instance: T, packageName: string): void {
    this.#discovered.push(instance);
    this.#instances.set(instance.constructor, instance);
    if (packageName.startsWith('@vernal/')) this.#builtIn.add(instance);
  }

  /** Adds a class that scanning found. */
  addScanned(type: Class): void {
    this.#scanned.push(type);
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
    const scanned = isExclusive ? [] : this.#scanned.filter((type) => !taken.has(type));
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
    if (typeof entry === 'function' && !isClass(entry)) return { [method]: entry } as T;
    if (isClass(entry) && demandsOf(defineClass(entry)).length > 0 && !takesOnlyDefaults(entry)) {
      throw new UsageError(
        `The ${role} ${entry.name} has dependencies, but it is made before any bean exists. ` +
          'Take what it needs from the context or the event that it is given.',
      );
    }
    const instance: unknown = isClass(entry) ? new (entry as new () => unknown)() : entry;
    if (hasMethod(instance, method)) return instance as T;
    const name = isClass(entry) ? entry.name : (Object(entry) as object).constructor.name;
    throw new UsageError(
      entry === undefined
        ? `One ${role} is undefined, which usually means an import cycle between files.`
        : `The ${role} ${name} has no ${method}() method.`,
    );
  }
}

function takesOnlyDefaults(type: Class): boolean {
  return type.length === 0 && demandsOf(defineClass(type)).every(({ isExplicit, callable }) => !isExplicit && callable);
}

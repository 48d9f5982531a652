import { binaryOf, bytesOf, classNameOf, kindOf, setField, visitPart } from './object-kind.js';

/** A deeply frozen copy of a value, which any number of callers can share. */
export class Snapshot {
  /** False for a value that cannot be copied. It may be a stream, so it is for one caller only. */
  readonly isCopy: boolean;
  readonly #value: unknown;
  /** False if a part cannot be frozen, as a `Buffer` cannot. Each caller then gets a copy. */
  readonly #isShareable: boolean;
  #promise: Promise<unknown> | undefined;

  private constructor(value: unknown, isShareable: boolean, isCopy = true) {
    this.isCopy = isCopy;
    this.#value = value;
    this.#isShareable = isShareable;
  }

  /** Copies a value, and leaves it as it is. It throws an `UnsupportedValueError` for one that cannot be copied. */
  static of(value: unknown): Snapshot {
    if (typeof value !== 'object' || value === null) return new Snapshot(value, true);
    const copier = new FrozenCopier();
    return new Snapshot(copier.copy(value), copier.isAllFrozen);
  }

  /** Wraps a value that cannot be copied, for the caller that has loaded it. */
  static unprotected(value: unknown): Snapshot {
    return new Snapshot(value, true, false);
  }

  /** The value, for one caller. */
  read(): unknown {
    return this.#isShareable ? this.#value : new FrozenCopier().copy(this.#value);
  }

  /** The value, for one caller of an async method. */
  readAsync(): Promise<unknown> {
    return this.#isShareable ? (this.#promise ??= Promise.resolve(this.#value)) : Promise.resolve(this.read());
  }
}

/** `Object.freeze` does not stop the methods of these classes, so a copy overrides them. */
const MUTATORS = {
  date: refusing(Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set'))),
  map: refusing(['set', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed'].filter((it) => it in Map.prototype)),
  set: refusing(['add', 'delete', 'clear']),
};

function refusing(methods: string[]): PropertyDescriptorMap {
  const refuse = (method: string) => () => {
    throw new TypeError(`Cannot call ${method}() on a cached value, which is read-only. Change a copy of it.`);
  };
  return Object.fromEntries(methods.map((method) => [method, { value: refuse(method) }]));
}

/** Keeps cycles and repeated references as they are in the original. */
class FrozenCopier {
  isAllFrozen = true;
  readonly #copies = new Map<object, object>();

  readonly copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    return this.#copies.get(value) ?? this.#copyObject(value);
  };

  #copyObject(value: object): object {
    const begin = <T extends object>(copy: T): T => (this.#copies.set(value, copy), copy);
    const kind = kindOf(value);
    switch (kind) {
      case 'record': {
        const record = begin(Object.create(Object.getPrototypeOf(value) as object | null) as object);
        for (const [name, field] of Object.entries(value)) setField(record, name, visitPart(name, field, this.copy));
        return Object.freeze(record);
      }
      case 'array': {
        const array = begin<unknown[]>([]);
        for (const item of value as unknown[]) array.push(visitPart(array.length, item, this.copy));
        return Object.freeze(array);
      }
      case 'map': {
        const map = begin(new Map());
        for (const [key, item] of value as Map<unknown, unknown>) map.set(this.copy(key), this.copy(item));
        return Object.freeze(Object.defineProperties(map, MUTATORS.map));
      }
      case 'set': {
        const set = begin(new Set());
        for (const item of value as Set<unknown>) set.add(this.copy(item));
        return Object.freeze(Object.defineProperties(set, MUTATORS.set));
      }
      case 'date':
        return Object.freeze(Object.defineProperties(begin(new Date((value as Date).getTime())), MUTATORS.date));
      default:
        this.isAllFrozen = false;
        if (kind === 'binary') return begin(binaryOf(classNameOf(value), bytesOf(value)));
        return begin(kind === 'url' ? new URL((value as URL).href) : new RegExp(value as RegExp));
    }
  }
}
